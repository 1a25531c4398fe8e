<?php
// Usage: php install.php ROOT USER PASSWORD [WXR]. Prints what it made, as JSON.

[, $site_root, $admin_user, $admin_password] = $argv;

define('WP_INSTALLING', true);
require "$site_root/wp-load.php";
require ABSPATH . 'wp-admin/includes/upgrade.php';
require __DIR__ . '/content.php';
require __DIR__ . '/import.php';
ini_set('display_errors', 'stderr');
error_reporting(E_ERROR | E_PARSE);

$installed = wp_install('Lift Works', $admin_user, 'admin@example.test', true, '', $admin_password);
wp_set_current_user($installed['user_id']);
kses_remove_filters();
update_option('blogdescription', 'Notes from the shaft');
update_option('comment_previously_approved', 0);
update_option('uploads_use_yearmonth_folders', 0);
// The installer has already asked for the uploads directory, and the answer is cached.
wp_upload_dir(null, true, true);
$wp_rewrite->set_permalink_structure('/%postname%/');

$images = create_images();
$paths = create_content($images);
$imported = isset($argv[4]) ? import_wxr($argv[4], $images[0]) : [];

// The first request rebuilds the rules, with the taxonomies registered under the new structure.
delete_option('rewrite_rules');

echo json_encode(['version' => $wp_version, 'paths' => $paths, 'imported' => $imported]);
