apiVersion: v2
name: postgres
description: One PostgreSQL server, without persistence.
version: 1.0.0
appVersion: "17"
