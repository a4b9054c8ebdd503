"""Builds a tree of organisms from what their metabolisms share.

python examples/tree_of_organisms.py [DUMP...]
"""

import sys

import pathdb

with pathdb.open() as db:
    db.load(sys.argv[1:] or pathdb.example())
    matrix = db.matrix(organisms=True)

print(matrix.to_pandas().round(2).to_string())
# In a notebook, `matrix` shows as a heat map beside this tree; `matrix.save("tree.svg")` writes it.
print(matrix.tree())
