"""The settings of training. The defaults were chosen on held-out sentences of UD Japanese GSD."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Recipe:
    seed: int = 0
    epochs: int = 12
    # How many perceptrons, each with its own order of examples, are averaged.
    runs: int = 6
    least_ngram_count: int = 2
    # How many partly annotated chunks an epoch sees for each fully annotated one.
    partial_share: float = 3
    # Whether the reranker learns from the pruning generator's lattices, and the model then uses that generator.
    pruning: bool = False

    # In perceptron updates: the least weight that is kept, and by how much the gold answer must win.
    least_weight: float = 0.5
    segmenter_margin: int = 24
    tagger_margin: int = 20
    reranker_word_margin: int = 32
    reranker_tag_margin: int = 16

    # The reranker starts from the dictionary's costs, at this many updates a nat.
    prior_weight: int = 20
    # In nats: what an unknown word costs above the dictionary's median, and for each further character.
    unknown_cost: float = 5
    unknown_cost_a_character: float = 2
