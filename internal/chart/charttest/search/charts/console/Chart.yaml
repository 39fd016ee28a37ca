apiVersion: v2
name: console
version: 0.1.0
