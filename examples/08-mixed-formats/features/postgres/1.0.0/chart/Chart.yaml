apiVersion: v2
name: postgres
version: 1.0.0
description: A PostgreSQL server for trials, without a volume
