"""What changed after a plan was adopted?"""
