# Target: at least 65% proved. Ceselli and Righini (2005) proved 57% in an hour each.
title: Proofs on Ceselli and Righini's instances
problem: cpmp
timeLimit: 60
threads: 2
instances:
  - set: ceselli
methods: [exact]
