# Keeps stored pages and purges in Valkey, where replicas share them and they outlive a restart.
#   docker compose -f docker-compose.yml -f config/compose.valkey.yaml up --build
services:
  hoistway:
    environment:
      HOISTWAY_PAGE_CACHE_STORE: redis://valkey:6379
    depends_on:
      - valkey

  valkey:
    image: valkey/valkey:8
    # Only pages have a lifetime, so this policy never evicts the record of purges.
    command: valkey-server --save "" --maxmemory 256mb --maxmemory-policy volatile-lfu
    restart: unless-stopped
