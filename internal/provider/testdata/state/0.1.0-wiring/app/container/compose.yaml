services:
  app:
    image: app # Stays.
