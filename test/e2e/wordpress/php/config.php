<?php
// Copied to wp-config.php. The directory above the site holds the sockets and the settings.

define('TEST_SITE_DIR', dirname(__DIR__));

define('DB_HOST', 'localhost:' . TEST_SITE_DIR . '/mariadb.sock');
define('DB_NAME', 'wordpress');
define('DB_USER', 'root');
define('DB_PASSWORD', '');
define('DB_CHARSET', 'utf8mb4');
$table_prefix = 'wp_';

if (($_SERVER['HTTP_X_FORWARDED_PROTO'] ?? '') === 'https') {
    $_SERVER['HTTPS'] = 'on';
}
$_SERVER['HTTP_HOST'] ??= 'localhost';
define('WP_HOME', (empty($_SERVER['HTTPS']) ? 'http://' : 'https://') . $_SERVER['HTTP_HOST']);
define('WP_SITEURL', WP_HOME);

define('WP_HTTP_BLOCK_EXTERNAL', true);
define('DISABLE_WP_CRON', true);
define('AUTOMATIC_UPDATER_DISABLED', true);

ini_set('display_errors', '0');
ini_set('error_log', TEST_SITE_DIR . '/php.log');

require_once ABSPATH . 'wp-settings.php';
