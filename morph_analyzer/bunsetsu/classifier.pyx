"""Logistic regression on whether a word starts a bunsetsu, over hashed features (traits) of the words around it.

A feature template is a few (offset from the word, trait) pairs, padded with pairs whose trait is -1.
"""

from libc.math cimport exp, sqrt
from libc.stdint cimport int16_t, int32_t, uint8_t, uint32_t

from morph_analyzer.bunsetsu.traits cimport mix

import numpy as np


def find_openers(const uint32_t[:, ::1] traits, const int32_t[:, :, ::1] templates, const int16_t[::1] weights):
    """Whether each word of one line opens a bunsetsu."""
    cdef uint8_t[::1] opens = np.empty(traits.shape[0], np.uint8)
    cdef int word, template, score
    with nogil:
        for word in range(traits.shape[0]):
            score = 0
            for template in range(templates.shape[0]):
                score += weights[feature(traits, word, templates, template) & (weights.shape[0] - 1)]
            opens[word] = score > 0
    return opens.base.view(bool)


def list_features(const uint32_t[:, ::1] traits, const int32_t[:, :, ::1] templates, int size):
    """Returns, for each word of one line, the indices of its hashed features among `size` weights."""
    cdef int32_t[:, ::1] places = np.empty((traits.shape[0], templates.shape[0]), np.int32)
    cdef int word, template
    for word in range(traits.shape[0]):
        for template in range(templates.shape[0]):
            places[word, template] = feature(traits, word, templates, template) & (size - 1)
    return places.base


def fit(const int32_t[:, ::1] places, const uint8_t[::1] labels, const int32_t[::1] order, int size, double rate):
    """Trains `size` weights by AdaGrad, visiting the examples in `order`. The weights are log odds."""
    cdef double[::1] weights = np.zeros(size), squares = np.ones(size)
    cdef int step, example, template, place
    cdef double score, error
    with nogil:
        for step in range(order.shape[0]):
            example, score = order[step], 0
            for template in range(places.shape[1]):
                score += weights[places[example, template]]
            error = labels[example] - 1 / (1 + exp(-score))
            for template in range(places.shape[1]):
                place = places[example, template]
                squares[place] += error * error
                weights[place] += rate * error / sqrt(squares[place])
    return weights.base


cdef inline uint32_t feature(
    const uint32_t[:, ::1] traits, int word, const int32_t[:, :, ::1] templates, int template
) noexcept nogil:
    cdef uint32_t hashed = template
    cdef int part, other, trait
    for part in range(templates.shape[1]):
        other, trait = word + templates[template, part, 0], templates[template, part, 1]
        if trait >= 0:
            hashed = mix(hashed, traits[other, trait] if 0 <= other < traits.shape[0] else 0)
    return hashed
