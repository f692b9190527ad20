# The results to compare with are in Xu, Guo and Zeng (2022), Table 4, and Gnägi and Baumann (2021), Table 11.
title: The papers' CCCP methods on SJC
problem: cccp
timeLimit: 60
threads: 1
instances:
  - set: sjc
methods: [brkga, gnagi-baumann]
