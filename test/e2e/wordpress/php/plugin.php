<?php
// A must-use plugin that applies what site.configure() wrote, afresh on each request.

(function () {
    $settings = json_decode(file_get_contents(TEST_SITE_DIR . '/settings.json'));

    add_filter('pre_option_template', fn() => $settings->theme);
    add_filter('pre_option_stylesheet', fn() => $settings->theme);
    add_filter('theme_mod_nav_menu_locations', function () {
        $menu = wp_get_nav_menu_object('main');
        return $menu ? ['primary' => $menu->term_id] : [];
    });

    if (isset($settings->separateAssets)) {
        $separate = fn() => $settings->separateAssets;
        add_filter('should_load_separate_core_block_assets', $separate, PHP_INT_MAX);
        add_filter('should_load_block_assets_on_demand', $separate, PHP_INT_MAX);
    }

    // WP_HTTP_BLOCK_EXTERNAL alone still lets through requests to whatever Host names.
    add_filter('pre_http_request', fn() => new WP_Error('offline', 'The test site is offline.'));
    add_filter('pre_wp_mail', '__return_true');
    add_filter('pre_option_show_avatars', '__return_zero');
    add_filter('comment_flood_filter', '__return_false', PHP_INT_MAX);

    if (isset($settings->php)) {
        eval($settings->php);
    }
})();
