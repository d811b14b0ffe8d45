%YAML:1.0
---
formatVersion: 1
preset: ffv1mt
decoder: linear
speeds: [ 4.00000006e-01, 6.00000024e-01, 8.99999976e-01 ]
numScales: 6
smallestSide: 7
pyramidSigma: 1.
useInitialFlow: 0
gaborSigma: 2.2699999809265137e+00
gaborRadius: 5
spatialFrequency: 2.5000000000000000e-01
timeConstant: 2.5000000000000000e+00
temporalSupport: 5
numOrientations: 8
energyRoots: 2
normalizationEpsilon: 9.9999997171806854e-10
poolingSigma: 1.6699999570846558e+00
poolingRadius: 3
responseGain: 1.
numDirections: 12
passes: 3
finestPasses: 1
numFineLevels: 2
reliabilityThreshold: 1.0000000149011612e-01
borderWidth: 5
fillRadius: 5
fillAlpha: 2.5000000000000000e+00
fillGamma: 1.6699999570846558e-01
