"""The features of Kaji and Kitsuregawa (2014), tables 1 and 2, and their weights."""
