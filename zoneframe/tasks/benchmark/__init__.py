"""Which search does best on a study, given the same problem and the same budget?"""
