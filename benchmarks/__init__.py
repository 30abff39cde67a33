"""Speed and memory, each as a ratio to a peer measured in the same run."""

import os

# The peers run on one thread, as the program does.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
