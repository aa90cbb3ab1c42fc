"""Expected counts for text mining, in scikit-learn's terms."""

from morph_analyzer.extras import require_extra

require_extra("sklearn", "ml", "text mining")

from morph_analyzer.sklearn.aligner import Aligner, AlignmentScore, Match  # noqa: E402
from morph_analyzer.sklearn.classifier import TextClassifier  # noqa: E402
from morph_analyzer.sklearn.kernel import MarginalizedCountKernel  # noqa: E402
from morph_analyzer.sklearn.vectorizer import ExpectedCountVectorizer  # noqa: E402

__all__ = ["Aligner", "AlignmentScore", "ExpectedCountVectorizer", "MarginalizedCountKernel", "Match", "TextClassifier"]
