/**
 * The cookies of common services and plugins. A plugin's entry follows from a reading of its PHP,
 * and its comment says what was found there.
 */

export interface KnownCookies {
  /** As its owner knows it. */
  name: string;
  /** Its folder in `wp-content/plugins`, by which a page shows that it is there. */
  folder?: string;
  /** Only scripts in the browser, or other servers, read these. */
  harmless?: string[];
  /** PHP reads these, and they hold a choice that many visitors share. */
  variants?: string[];
  /** The parts of a variant's value that name the visitor. They are neither keyed nor sent. */
  identifying?: RegExp;
  /** PHP sets or reads these, and their values are the visitor's own. They only name the plugin. */
  own?: string[];
  /** What an owner can do, where it starts a PHP session on every page. */
  startsSession?: string;
  /** The same, where it sets its own cookies on ordinary views. */
  setsOwn?: string;
}

/** The main site of a network has a prefix of its own. */
const complianz = (...names: string[]): string[] =>
  names.flatMap((name) => [`cmplz_${name}`, `cmplz_rt_${name}`]);

export const knownCookies: KnownCookies[] = [
  {
    name: 'Google',
    harmless: [
      ...['_ga', '_ga_*', '_gid', '_gat', '_gat_*', '_gac_*', '_gcl_*', '_dc_gtm_*', '__utm*'],
      ...['__gads', '__gpi', '__eoi', 'FPID', 'FPLC', 'FPAU'],
    ],
  },
  { name: 'Meta', harmless: ['_fbp', '_fbc'] },
  { name: 'Microsoft', harmless: ['_clck', '_clsk', '_uetsid', '_uetvid'] },
  { name: 'TikTok', harmless: ['_ttp', '_tt_enable_cookie'] },
  { name: 'Pinterest', harmless: ['_pin_unauth'] },
  { name: 'Reddit', harmless: ['_rdt_uuid'] },
  { name: 'Snap', harmless: ['_scid', '_scid_r'] },
  { name: 'LinkedIn', harmless: ['li_fat_id', 'li_giant', 'ln_or'] },
  { name: 'Matomo', harmless: ['_pk_*'] },
  { name: 'Hotjar', harmless: ['_hj*'] },
  { name: 'HubSpot', harmless: ['__hstc', '__hssc', '__hssrc', 'hubspotutk'] },
  { name: 'Yandex', harmless: ['_ym_*'] },
  { name: 'Segment', harmless: ['ajs_*'] },
  { name: 'Klaviyo', harmless: ['__kla_id'] },
  { name: 'Jetpack', harmless: ['tk_ai', 'tk_or', 'tk_lr', 'tk_r3d', 'tk_qs'] },
  { name: 'Stripe', harmless: ['__stripe_mid', '__stripe_sid'] },
  { name: 'Cloudflare', harmless: ['__cf_bm', '_cfuvid', 'cf_clearance'] },
  { name: "Amazon's load balancer", harmless: ['AWSALB*'] },
  // It leaves these behind after a logout.
  { name: 'WordPress', harmless: ['wordpress_test_cookie', 'wp-settings-*'] },

  // Consent

  { name: 'OneTrust', harmless: ['OptanonConsent', 'OptanonAlertBoxClosed', 'OTGPPConsent'] },
  { name: "IAB's consent frameworks", harmless: ['euconsent-v2', 'usprivacy'] },
  // PHP picks the body's classes and prints the owner's scripts by the answer, which the hosted
  // banner keeps in hu-consent instead.
  {
    name: 'Cookie Notice',
    folder: 'cookie-notice',
    variants: ['cookie_notice_accepted'],
    own: ['hu-consent'],
  },
  // PHP never reads the current banner's cookie, but ticks boxes and unblocks scripts by the legacy
  // banner's.
  {
    name: 'CookieYes',
    folder: 'cookie-law-info',
    harmless: ['cookieyes-consent'],
    variants: ['viewed_cookie_policy', 'cookielawinfo-checkbox-*', 'CookieLawInfoConsent'],
  },
  // PHP reads only the categories and services, to fill consent areas and to expire the cookies of
  // refused services.
  {
    name: 'Complianz',
    folder: 'complianz-gdpr',
    harmless: complianz('banner-status', 'policy_id', 'saved_categories', 'saved_services', 'id'),
    variants: complianz(
      'functional',
      'preferences',
      'statistics',
      'marketing',
      'consented_services',
    ),
  },
  // Its add-ons hold back other plugins' output by the categories, and read nothing else in it.
  {
    name: 'Cookiebot',
    folder: 'cookiebot',
    variants: ['CookieConsent'],
    identifying: /(?<=stamp:%27).*?(?=%27)|%2Cutc:\d+|%2Cregion:%27[\w-]*%27/g,
  },
  // PHP prints the categories as Google's consent defaults, and tells them to themes.
  {
    name: 'GDPR Cookie Compliance',
    folder: 'gdpr-cookie-compliance',
    variants: ['moove_gdpr_popup'],
  },
  // PHP switches other plugins' tracking by the decision, and rejects a value without its
  // visitor's id.
  { name: 'Real Cookie Banner', folder: 'real-cookie-banner', own: ['real_cookie_banner*'] },
  // PHP leaves scripts unblocked by the consent and its purposes, and reads nothing else in it.
  {
    name: 'iubenda',
    folder: 'iubenda-cookie-law-solution',
    harmless: ['_iub_previous_preference_id'],
    variants: ['_iub_cs-*'],
    identifying: /(?<=%22(?:timestamp|rand)%22%3A%22).*?(?=%22)/g,
  },
  // PHP tells any plugin that asks whether a category is allowed.
  { name: 'WP Consent API', folder: 'wp-consent-api', variants: ['wp_consent_*'] },
  // In its standard mode and its shortcode, PHP shows the gate or the content by the age.
  { name: 'Age Gate', folder: 'age-gate', variants: ['age_gate', 'age_gate_failed'] },

  // Languages

  // PHP sets it when the page's language is another, and can redirect the home page by it.
  { name: 'Polylang', folder: 'polylang', variants: ['pll_language'] },
  // PHP reads the last language from it, and so do themes.
  {
    name: 'WPML',
    folder: 'sitepress-multilingual-cms',
    variants: ['wp-wpml_current_language', '_icl_current_language'],
  },
  // The browser translates, and PHP only notes that it has redirected to the visitor's language.
  {
    name: 'GTranslate',
    folder: 'gtranslate',
    harmless: ['googtrans'],
    variants: ['gt_auto_switch'],
  },

  // Shops

  // PHP keeps the viewed products for a widget, and Astra's PHP reads whether the notice was closed.
  {
    name: 'WooCommerce',
    folder: 'woocommerce',
    harmless: ['sbjs_*'],
    variants: ['store_notice*'],
    own: ['woocommerce_recently_viewed'],
  },
  // PHP finds a guest's list by these.
  {
    name: 'YITH WooCommerce Wishlist',
    folder: 'yith-woocommerce-wishlist',
    own: ['yith_wcwl_session_*', 'yith_wcwl_products'],
  },
  // PHP sets the landing page on any view that lacks it, and the others once it knows the visitor.
  {
    name: 'Mailchimp for WooCommerce',
    folder: 'mailchimp-for-woocommerce',
    own: ['mailchimp_landing_site', 'mailchimp_user_*', 'mailchimp_email_id'],
  },

  // Tracking

  // PHP prints the visitor's landing page, campaign and id into the page and picks events by their
  // source and consent, but reads the rest only for carts and orders, if at all.
  {
    name: 'PixelYourSite',
    folder: 'pixelyoursite',
    harmless: [
      ...['pys_session_limit', 'pys_start_session', 'pys_first_visit', 'pys_fb_event_id'],
      'last_pys*',
    ],
    variants: ['pys_consent'],
    own: [
      ...['pys_landing_page', 'pysTrafficSource', 'pys_advanced_form_data', 'pbid'],
      ...['pys_utm_*', 'pys_fbadid', 'pys_gadid', 'pys_padid', 'pys_bingid'],
    ],
    startsSession: 'Turn on "Disable PHP sessions" in PixelYourSite\'s Global Settings',
  },
  // In its default mode, PHP counts a view of a post and sets the list of those already counted.
  {
    name: 'Post Views Counter',
    folder: 'post-views-counter',
    own: ['pvc_visits*'],
    setsOwn: 'Set "Counter Mode" to JavaScript in Post Views Counter, so that it also counts hits',
  },
];
