"""Can this study be trusted on this city?"""
