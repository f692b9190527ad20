# Target: each published value, to its printed digit, or better; better on indtrack6 and indtrack7.
# The tables print 1e5 x 103 x the objective.
title: UCITS tracking against the published values
problem: ucits
timeLimit: 60
threads: 2
instances:
  - files: orlib-indtrack/indtrack1.txt
    options: { holdings: [20, 31] }
  - files: orlib-indtrack/indtrack[2-8].txt
    options: { holdings: [20, 40] }
