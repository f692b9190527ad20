# Each method with its paper's defaults. The papers' mean gaps on these files: hybrid 0.001%, alcma 0, genetic 0.11%.
title: The papers' methods on OR-Library's graphs
problem: p-median
timeLimit: 120
threads: 1
instances:
  - orlib-pmed/pmed[0-9]*.txt
methods: [swap, hybrid, alcma, genetic, beam]
