# Target: in 60 s auto ends a mean of at most 0.10% above the records, with a mean proved gap of at most 0.5%.
title: Avella and Boccia's instances
problem: cflp
timeLimit: 60
threads: 2
instances:
  - set: tbed1
    options: { format: tbed1 }
methods: [auto]
