"""How the model compares with the street: sentences, tables and charts."""
