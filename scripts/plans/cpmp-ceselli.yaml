# The time that exact takes to a proof on 128 of the 160 files of Ceselli and Righini (2005).
# The figures are in docs/benchmarks/cpmp-proofs.md.
title: Proofs on Ceselli and Righini's instances
problem: cpmp
timeLimit: 60
threads: 1
seeds: [1, 2, 3]
instances:
  - set: ceselli
methods: [exact]
