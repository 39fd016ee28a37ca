services:
  app:
    image: app # Stays.
    environment:
      TARGET: store:6000
name: app
