apiVersion: v2
name: toolbox
version: 0.3.0
type: library
