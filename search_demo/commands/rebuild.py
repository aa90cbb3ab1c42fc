from indexer import rebuild_index
from search_demo import terminal
from search_demo.commands import _index_options as flags


def rebuild(
    folder: flags.IndexFolder,
    theta: flags.Theta = None,
    floor: flags.Floor = None,
    model: flags.Model = None,
    user_dictionary: flags.UserDictionary = None,
    synonyms: flags.Synonyms = None,
    stop_words: flags.StopWords = None,
    stop_tags: flags.StopTags = None,
    variants: flags.Variants = None,
    english: flags.English = None,
    all_words: flags.AllWords = None,
    jobs: flags.Jobs = None,
    scheduler: flags.Scheduler = None,
) -> None:
    """Analyse an index's stored text again, with new settings or a newer model.

    Settings that are not given stay as they are. Searches see the old index until the new one is whole.
    """
    options = flags.field_options(
        theta, floor, model, user_dictionary, synonyms, stop_words, stop_tags, variants, english, all_words
    )
    with flags.progress_bar("Rebuilding", "documents") as progress:
        count = rebuild_index(folder, options, jobs=jobs, scheduler=scheduler, progress=progress)
    terminal.result(f"rebuilt {flags.counted(count, 'document')}")
