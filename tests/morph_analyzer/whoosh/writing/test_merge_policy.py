import math
import random

from morph_analyzer.whoosh.writing.merge_policy import MAX_MERGED_BYTES, next_full_merge, next_routine_merge

MB = 1 << 20


def test_one_small_commit_never_rewrites_a_large_segment():
    assert next_routine_merge([900 * MB, *[1000] * 11], [1] * 12) is None
    assert next_routine_merge([900 * MB, *[1000] * 12], [1] * 13) == slice(1, 13)


def test_years_of_nightly_runs_leave_few_segments_and_rewrite_little():
    chance = random.Random(1)
    sizes, added, rewritten = [400 * MB], 0, 0
    for _ in range(2000):
        sizes.append(int(10 ** chance.uniform(4, 7)))
        added += sizes[-1]
        while chosen := next_routine_merge(sizes, [1] * len(sizes)):
            rewritten += sum(sizes[chosen])
            sizes[chosen] = [sum(sizes[chosen])]
        assert len(sizes) < 40
    assert rewritten < added * math.log(2000, 3)


def test_a_segment_that_is_mostly_deleted_is_rewritten():
    assert next_routine_merge([MB, MB, MB], [0.9, 0.4, 1]) == slice(1, 2)


def test_optimizing_stops_at_the_largest_segment():
    assert next_full_merge([MB, MB, MB], [1, 1, 1]) == slice(0, 3)
    assert next_full_merge([MAX_MERGED_BYTES, MB, MB], [1, 1, 1]) == slice(1, 3)
    assert next_full_merge([MB], [0.99]) == slice(0, 1)
    assert next_full_merge([MB], [1]) is None


def test_the_segments_of_one_large_run_become_one():
    assert next_routine_merge([300 * MB, 40 * MB, 40 * MB], [1] * 3) is None
    assert next_routine_merge([900 * MB, *[40 * MB] * 9], [1] * 10) == slice(1, 10)
