apiVersion: v2
name: adminer
description: A web console for databases.
version: 1.0.0
appVersion: "5"
