# Every setting, with its default. Only `origin` is required.
#   hoistway --config hoistway.yaml
# Sizes are in bytes and times in milliseconds. In a pattern, * stands for any run of characters;
# put a pattern that starts with * in quotes.

# The site: scheme, host and port, without a path.
origin: http://127.0.0.1:8000
# A PEM file of CA certificates, for an HTTPS origin under a private CA. Relative to this file.
# originCa: ca.pem
# For a site behind Basic authentication: the user and password that its visitors give.
# originCredentials: 'user:password'

# Where visitors connect. Port 0 takes any free port.
host: 0.0.0.0
port: 8080

# Peers whose X-Forwarded-* headers are believed: addresses, ranges such as 10.0.0.0/8, or these names.
trustedProxies: [loopback, linklocal, uniquelocal]

# Health checks, metrics, purge and the status page. Keep this port away from visitors.
admin:
  host: 127.0.0.1
  port: 9090
  # Opens the status page, metrics and purge to other hosts. At least 16 characters.
  # token: a-long-random-secret
  # Asks for the token on loopback too. Turn it on if a proxy on this host relays to this port.
  requireToken: false

log:
  level: info # debug, info, warn, error or silent
  format: auto # pretty, json, or auto: pretty on a terminal

# Requests that pass through untouched, besides wp-admin, logged-in users and previews.
bypass:
  paths: [] # such as ['/checkout/*']
  cookies: [] # names, such as ['woocommerce_*']

# Stylesheets to leave as and where they are: handles or URL patterns,
# such as [my-slider, '*/plugins/forms/*'].
exclude: []

# Blocks, classes and ids whose rules every page gets, such as [core/gallery, .is-open].
keep: []

# Drop repeated links and styles.
dedupe:
  enabled: true

# Move late styles into the head.
hoist:
  enabled: true
  order: wordpress # or served, which keeps the origin's order exactly

# Read sheets and scripts on other hosts, and serve Google's and Bunny's fonts from the site.
remote:
  enabled: false
  hosts:
    - fonts.googleapis.com
    - fonts.gstatic.com
    - fonts.bunny.net
    - cdnjs.cloudflare.com
    - cdn.jsdelivr.net
    - unpkg.com
    - ajax.googleapis.com
    - code.jquery.com
    - maxcdn.bootstrapcdn.com
    - netdna.bootstrapcdn.com
    - stackpath.bootstrapcdn.com
  fonts: true
  waitMs: 0 # how long a page waits for such a file that is not cached

# Cut block stylesheets down to the blocks on the page.
blocks:
  enabled: true

# Join WordPress's generated per-block rules.
consolidate:
  enabled: true

# Replace links with the CSS itself, smallest first.
inline:
  enabled: true
  budget: 40000 # for each page

# Inline the rules that can match, and load each remaining sheet without blocking.
defer:
  enabled: true
  maxBytes: 200000 # the most CSS that all passes together add to a page

# Join neighbouring links into one file under /_hoistway/. It gains nothing over HTTP/2.
bundle:
  enabled: false

# Take WordPress's non-critical scripts off the path to first paint.
scripts:
  enabled: true

# Move the head's blocking scripts into the body, ahead of all that needs them.
move:
  enabled: true
  exclude: [] # handles or URL patterns, such as [jquery-core, '*/consent/*']
  trust: [] # hashes of scripts that are safe to move, as `hoistway explain` prints them

# Write the script files that have to stay in the head into the page.
inlineScripts:
  enabled: true
  budget: 50000 # for each page

# Load Google Fonts and Bunny Fonts without blocking.
fonts:
  enabled: true

# Preload the largest image.
image:
  enabled: true

# Give a Video block its size, so that the page does not jump when it loads.
video:
  enabled: true

# Hold far backgrounds back until the sheets are in, so that the page's scripts come first.
backgrounds:
  enabled: true

# Hold the place of the first screen's images that have no size.
boxes:
  enabled: true

# Images as AVIF or WebP, at a phone's size, and with a box before they load. It needs sharp.
convert:
  enabled: false
  formats: [avif, webp] # for an image's own URL; [] leaves those alone
  resize: true # narrower copies for phones
  boxes: true # a size for images that have none
  lazy: true # far images wait, and a lazy loader's first ones do not
  # folder: /var/cache/hoistway # keeps copies over a restart
  folderBytes: 2147483648 # 2 GiB
  maxBytes: 67108864 # 64 MiB of copies in memory
  fileBytes: 10485760 # 10 MiB; a larger file is left alone
  maxPixels: 8400000
  timeoutMs: 120000 # for one picture
  queue: 1000 # pictures that wait
  concurrency: 1

# Add CSS and move scripts only where the first paint comes sooner.
thrift:
  enabled: true

# Styles of your own, each added only to the pages that have its block.
blockStyles:
  # folder: block-styles # NAMESPACE/BLOCK.css and NAMESPACE/BLOCK/VARIATION.css
  # themeJson: theme.json # its styles.blocks

# JavaScript files that export shouldBuffer, transform or finalize.
hooks:
  modules: []
  timeoutMs: 500 # a hook that takes longer is logged, and its changes are dropped

# Link headers for what the first screen and the gate need.
hints:
  enabled: true
  early: false # also as 103 Early Hints, which older proxies mishandle

# What a cache in front is told.
vary:
  encodingOnly: false # for a CDN that stores no page with a longer Vary, or ignores it

# The cache of sheets and scripts, in memory.
cache:
  maxBytes: 67108864 # 64 MiB
  freshMs: 60000 # the longest that a file is used before the origin is asked again
  waitMs: 250 # how long a page waits for files that are not cached
  hosts: [] # further hosts whose paths the origin also serves, such as [cdn.example.com]

# Finished pages for anonymous visitors.
pageCache:
  enabled: false
  lifetimeMs: 600000 # where the origin gives none
  maxBytes: 67108864 # 64 MiB in this process
  store: memory # or a redis:// or rediss:// URL, which more than one replica needs
  storeWaitMs: 200 # for that server; after that the origin is asked
  whenBusy: stale # or wait: after a change, nobody gets an old copy even if the origin is busy
  harmlessCookies: [] # patterns of names that PHP does not read, besides common analytics
  ignoredCookies: [] # neither sent for a stored page nor kept from it, such as PHPSESSID
  harmlessParameters: []
  readParameters: [] # built-in harmless ones that this site's PHP does read, such as gclid
  variantCookies: [] # patterns of names whose values each get a page, such as a currency
  variantHeaders: [] # such as [CF-IPCountry]
  checkShare: 0.01 # of hits, which are compared with the origin's answer to that visitor
  purgeFrom: [] # addresses that may send PURGE
  purgeAllHosts: false # for one site under several names

# Fill the page cache in the origin's idle time.
warm:
  enabled: false
  hosts: [] # warmed from the start, such as [www.example.com]; others from their first stored page
  maxPages: 500 # of each host
  share: 0.5 # the most of the origin's time that it takes

# Have browsers fetch a stored page while the pointer rests on its link.
prefetch:
  enabled: false
  exclude: [] # patterns of paths, such as [/members/*]

# Learn from visitors' browsers what each page's first screen shows.
firstScreen:
  enabled: false

# Measure real visitors, against a share of views that get the origin's page.
field:
  enabled: false
  holdback: 0.05

timeouts:
  connectMs: 10000 # for a connection to the origin
  responseMs: 3600000 # for its headers; a long import in wp-admin has to finish
  pageMs: 60000 # for its silence in the middle of a buffered page
  queueMs: 1000 # for the processor; after that a page passes through
  drainMs: 0 # after SIGTERM, new requests are still taken for this long
  shutdownMs: 8000 # and those in flight then get this long

limits:
  bufferedBytes: 33554432 # 32 MiB for all pages at once; further pages pass through
  sheetFetches: 6 # sheets and scripts, at once
  pageBytes: 5242880 # 5 MiB decoded; a larger page passes through
  sheetBytes: 2097152 # 2 MiB decoded; a larger sheet stays a link
  scriptBytes: 2097152 # 2 MiB decoded; a larger script is not read
  headerBytes: 65536 # the largest header block

# Sites with settings of their own. All above are their defaults, and serve any other host.
sites: []
#  - hosts: [shop.example, '*.shop.example']
#    origin: http://127.0.0.1:8001
#    pageCache: { enabled: true }

# For `hoistway check`.
check:
  # browser: /usr/bin/chromium # found on the PATH and in the usual places if unset
