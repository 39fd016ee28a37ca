id: app
connections: [{ id: out, featureReference: cache }, { id: spare, mandatory: true }]
