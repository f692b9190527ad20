# Target: auto matches the exact model on 99% of the files in 3 s. GRASP does on 958 of 960 in Salazar et al. (2026).
title: Espejo and Marín's networks
problem: upgrades
timeLimit: 3
threads: 2
instances:
  - ipmu/*/*/*.txt
methods: [auto, grasp, greedy]
