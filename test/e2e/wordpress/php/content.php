<?php
// The site's own images, posts and menu.

function path_of(int $post): string
{
    return wp_make_link_relative(get_permalink($post));
}

function insert_post(array $fields): int
{
    $id = wp_insert_post(wp_slash($fields + ['post_status' => 'publish']), true);
    if (is_wp_error($id)) {
        throw new RuntimeException($id->get_error_message());
    }
    return $id;
}

/** @return int[] The ids of the attachments. */
function create_images(): array
{
    $ids = [];
    foreach ([[30, 90, 160], [190, 90, 40], [40, 130, 90]] as $index => [$red, $green, $blue]) {
        $image = imagecreatetruecolor(1000, 640);
        for ($ring = 0; $ring < 12; $ring++) {
            $light = $ring * 5;
            $colour = imagecolorallocate($image, $red + $light, $green + $light, $blue + $light);
            imagefilledellipse($image, 600, 280, 1500 - $ring * 120, 1500 - $ring * 120, $colour);
        }
        $file = wp_upload_dir()['path'] . "/rings-$index.jpg";
        imagejpeg($image, $file, 80);
        $fields = ['post_title' => "Rings $index", 'post_mime_type' => 'image/jpeg'];
        $id = wp_insert_attachment($fields, $file);
        wp_update_attachment_metadata($id, wp_generate_attachment_metadata($id, $file));
        $ids[] = $id;
    }
    return $ids;
}

/** @return array<string, string> The paths of the pages, by name. */
function create_content(array $images): array
{
    $placeholders = [];
    foreach ($images as $index => $id) {
        $placeholders["%ID$index%"] = $id;
        // Without a host, the same content serves every address that the site is reached at.
        $placeholders["%URL$index%"] = wp_make_link_relative(wp_get_attachment_url($id));
    }

    for ($floor = 1; $floor <= 6; $floor++) {
        insert_post([
            'post_title' => "Floor $floor",
            'post_date' => "2024-01-0$floor 12:00:00",
            'post_content' => "<!-- wp:paragraph --><p>Doors open on $floor.</p><!-- /wp:paragraph -->",
        ]);
    }

    $paths = ['home' => '/', 'sample' => '/sample-page/'];
    $menu = wp_create_nav_menu('main');
    foreach (['blocks' => 'post', 'layouts' => 'page', 'query' => 'page'] as $name => $type) {
        $id = insert_post([
            'post_type' => $type,
            'post_title' => ucfirst($name),
            'post_date' => '2024-02-01 12:00:00',
            'post_content' => strtr(file_get_contents(__DIR__ . "/../posts/$name.txt"), $placeholders),
        ]);
        $paths[$name] = path_of($id);
        wp_update_nav_menu_item($menu, 0, [
            'menu-item-type' => 'post_type',
            'menu-item-object' => $type,
            'menu-item-object-id' => $id,
            'menu-item-status' => 'publish',
        ]);
    }
    return $paths;
}
