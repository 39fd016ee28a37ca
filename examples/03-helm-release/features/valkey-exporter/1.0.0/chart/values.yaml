cache: {}
