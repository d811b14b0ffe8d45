%YAML:1.0
---
formatVersion: 1
preset: multigrid
numScales: 8
smallestSide: 8
pyramidSigma: 9.7500002384185791e-01
numGrids: 64
networkIterations: 14
networkSmoothness: 5.5099999904632568e-01
synapseAlpha: 3.0000001192092896e-01
synapseBeta: 3.0000001192092896e-01
retinaSigma: 1.1000000238418579e+00
edgeSaturation: 1.0499999672174454e-01
changeWeight: 6.0000002384185791e-01
turnWeight: 3.0000001192092896e-01
channelPasses: 3
channelSigma: 2.5000000000000000e+00
channelWeight: 7.6499998569488525e-01
useVeto: 1
vetoSpeed: 2.2000000476837158e+00
vetoSigma: 3.8299999237060547e+00
vetoDoubt: 3.
