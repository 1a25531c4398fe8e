<?php
// Imports the published posts and pages of a WordPress export, with their terms and comments.
// Nothing is downloaded: one generated image stands in for every picture.

function import_attachment(SimpleXMLElement $wp, string $title, int $stand_in): int
{
    $id = wp_insert_attachment(
        ['import_id' => (int) $wp->post_id, 'post_title' => $title, 'post_mime_type' => 'image/jpeg'],
        get_attached_file($stand_in),
    );
    // Without smaller sizes, so without srcset. Chromium takes a larger candidate if another picture
    // has already loaded it, and their ratios differ by rounding, so layout would vary between loads.
    wp_update_attachment_metadata($id, ['sizes' => []] + wp_get_attachment_metadata($stand_in));
    return $id;
}

function import_comments(SimpleXMLElement $wp, int $post): void
{
    $ids = [];
    foreach ($wp->comment as $comment) {
        $ids[(int) $comment->comment_id] = wp_insert_comment(wp_slash([
            'comment_post_ID' => $post,
            'comment_parent' => $ids[(int) $comment->comment_parent] ?? 0,
            'comment_author' => (string) $comment->comment_author,
            'comment_date' => (string) $comment->comment_date,
            'comment_content' => (string) $comment->comment_content,
            'comment_approved' => (string) $comment->comment_approved,
            'comment_type' => (string) $comment->comment_type,
        ]));
    }
}

function import_post(SimpleXMLElement $item, int $stand_in): int
{
    $wp = $item->children('wp', true);
    $id = insert_post([
        'import_id' => (int) $wp->post_id,
        'post_type' => (string) $wp->post_type,
        'post_title' => (string) $item->title,
        'post_name' => (string) $wp->post_name,
        'post_date' => (string) $wp->post_date,
        'post_password' => (string) $wp->post_password,
        'comment_status' => (string) $wp->comment_status,
        'post_excerpt' => (string) $item->children('excerpt', true)->encoded,
        'post_content' => preg_replace(
            '~https?://[^\s"\'<>()]+\.(?:jpe?g|png|gif)\b~i',
            wp_make_link_relative(wp_get_attachment_url($stand_in)),
            (string) $item->children('content', true)->encoded,
        ),
    ]);

    $terms = [];
    foreach ($item->category as $term) {
        $taxonomy = (string) $term['domain'];
        $terms[$taxonomy][] = (string) ($taxonomy === 'post_format' ? $term['nicename'] : $term);
    }
    foreach ($terms as $taxonomy => $names) {
        wp_set_object_terms($id, $names, $taxonomy);
    }
    foreach ($wp->postmeta as $meta) {
        if ((string) $meta->meta_key === '_thumbnail_id') {
            set_post_thumbnail($id, $stand_in);
        }
    }
    import_comments($wp, $id);
    return $id;
}

/** @return array[] The title, type and path of each post and page. */
function import_wxr(string $file, int $stand_in): array
{
    $export = simplexml_load_file($file, options: LIBXML_NONET);
    if (!$export) {
        throw new RuntimeException("$file is not a WordPress export.");
    }

    $imported = [];
    wp_defer_term_counting(true);
    foreach ($export->channel->item as $item) {
        $wp = $item->children('wp', true);
        $type = (string) $wp->post_type;
        $title = (string) $item->title;
        if ($type === 'attachment') {
            import_attachment($wp, $title, $stand_in);
        } elseif (in_array($type, ['post', 'page'], true) && (string) $wp->status === 'publish') {
            $path = path_of(import_post($item, $stand_in));
            $imported[] = compact('title', 'type', 'path');
        }
    }
    wp_defer_term_counting(false);
    return $imported;
}
