# WordPress behind Hoistway. Put DB_PASSWORD=... in a .env file beside this one, run
# `docker compose up --build`, and open http://localhost:8080.
services:
  hoistway:
    build: .
    environment:
      HOISTWAY_ORIGIN: http://wordpress
      HOISTWAY_PAGE_CACHE_ENABLED: 'true'
      HOISTWAY_WARM_ENABLED: 'true'
      HOISTWAY_PREFETCH_ENABLED: 'true'
      HOISTWAY_FIRST_SCREEN_ENABLED: 'true'
      HOISTWAY_CONVERT_ENABLED: 'true'
      HOISTWAY_CONVERT_FOLDER: /var/cache/hoistway
    volumes:
      - images:/var/cache/hoistway
    ports:
      - '${HTTP_PORT:-8080}:8080'
    depends_on:
      - wordpress
    read_only: true
    cap_drop:
      - ALL
    security_opt:
      - no-new-privileges:true
    restart: unless-stopped

  wordpress:
    image: wordpress:7-apache
    environment:
      WORDPRESS_DB_HOST: db
      WORDPRESS_DB_NAME: wordpress
      WORDPRESS_DB_USER: wordpress
      WORDPRESS_DB_PASSWORD: ${DB_PASSWORD:?put DB_PASSWORD=... in a .env file}
      # WordPress calls its own address for cron and Site Health, but the published port is not on
      # this container's localhost. Those calls connect to its own web server, with Host unchanged.
      WORDPRESS_CONFIG_EXTRA: |
        require_once ABSPATH . 'wp-includes/plugin.php';
        add_action('http_api_curl', function ($$handle) {
          curl_setopt($$handle, CURLOPT_CONNECT_TO, [
            'localhost:${HTTP_PORT:-8080}:127.0.0.1:80',
            '127.0.0.1:${HTTP_PORT:-8080}:127.0.0.1:80',
          ]);
        });
    volumes:
      - wordpress:/var/www/html
    depends_on:
      db:
        condition: service_healthy
    restart: unless-stopped

  db:
    image: mariadb:11.4
    environment:
      MARIADB_DATABASE: wordpress
      MARIADB_USER: wordpress
      MARIADB_PASSWORD: ${DB_PASSWORD:?put DB_PASSWORD=... in a .env file}
      MARIADB_RANDOM_ROOT_PASSWORD: '1'
    volumes:
      - db:/var/lib/mysql
    healthcheck:
      test: [CMD, healthcheck.sh, --connect, --innodb_initialized]
      interval: 5s
      timeout: 5s
      retries: 20
    restart: unless-stopped

volumes:
  images:
  wordpress:
  db:
