/** Cookies and parameters that only scripts in the browser, or other servers, read. */

export const analyticsCookies = [
  // Google
  ...['_ga', '_ga_*', '_gid', '_gat', '_gat_*', '_gac_*', '_gcl_*', '_dc_gtm_*', '__utm*'],
  ...['__gads', '__gpi', '__eoi', 'FPID', 'FPLC', 'FPAU'],
  // Meta, Microsoft, TikTok, Pinterest, Reddit, Snap
  ...['_fbp', '_fbc', '_clck', '_clsk', '_uetsid', '_uetvid', '_ttp', '_tt_enable_cookie'],
  ...['_pin_unauth', '_rdt_uuid', '_scid', '_scid_r'],
  // Matomo, Hotjar, HubSpot, Yandex, Segment, Klaviyo, Jetpack
  ...['_pk_*', '_hj*', '__hstc', '__hssc', '__hssrc', 'hubspotutk', '_ym_*', 'ajs_*', '__kla_id'],
  ...['tk_ai', 'tk_or', 'tk_lr', 'tk_r3d', 'tk_qs'],
  // WooCommerce's order attribution, Stripe, Cloudflare and load balancers
  ...['sbjs_*', '__stripe_mid', '__stripe_sid', '__cf_bm', '_cfuvid', 'cf_clearance', 'AWSALB*'],
  // What WordPress leaves behind after a logout
  ...['wordpress_test_cookie', 'wp-settings-*'],
];

export const analyticsParameters = [
  ...['utm_*', 'mtm_*', 'pk_campaign', 'pk_kwd', 'mc_cid', 'mc_eid', '_hsenc', '_hsmi', '_kx'],
  ...['gclid', 'gclsrc', 'gbraid', 'wbraid', 'dclid', 'gad_source', 'gad_campaignid', 'srsltid'],
  ...['_ga', '_gl', 'fbclid', 'igshid', 'msclkid', 'ttclid', 'twclid', 'yclid', 'li_fat_id'],
];

/** A login, a cart, a comment or a password. No pattern of the owner's makes one harmless. */
export const personalCookie =
  /^(wordpress_(logged_in_|sec_|[\da-f]{32})|wp-postpass_|comment_author_|wp_woocommerce_session_|woocommerce_(items_in_cart|cart_hash)|PHPSESSID)/;
