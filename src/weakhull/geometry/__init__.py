"""What is measured and built from finished blocks: sizes, depths, nearest points, faces and wider blocks."""
