id: store
helmChart: { name: store, nameOfFeatureInRepo: chart }
ingresses: [{ id: in }]
