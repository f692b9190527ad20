# Targets: a mean of at most 0.02% above the records, and none above 0.15%;
# a mean certified gap of at most 0.6%, and none above 2.5%.
# With --time-limit 30, and without spain737: means of at most 0.15% and 1.0%.
title: Against the published records
problem: cpmp
timeLimit: 60
threads: 2
instances:
  - stefanello/*.txt
  - p3038/*.dat
  - files: spain737/spain737_*.txt
    options: { distances: spain.grd }
