"""Which plans are best?"""
