# Target: within 0.35% on SJC with the best of three seeds, and a solution of SRA104814_1000 in under 2 GB.
title: Gnägi and Baumann's matheuristic
problem: cpmp
timeLimit: 60
threads: 1
seeds: [1, 2, 3]
instances:
  - set: sjc
  - gb21/SRA104814_1000.txt
methods: [gnagi-baumann]
