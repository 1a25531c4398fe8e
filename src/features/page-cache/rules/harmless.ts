/** Query parameters that only scripts in the browser, or other servers, read. */
export const analyticsParameters = [
  ...['utm_*', 'mtm_*', 'pk_campaign', 'pk_kwd', 'mc_cid', 'mc_eid', '_hsenc', '_hsmi', '_kx'],
  ...['gclid', 'gclsrc', 'gbraid', 'wbraid', 'dclid', 'gad_source', 'gad_campaignid', 'srsltid'],
  ...['_ga', '_gl', 'fbclid', 'igshid', 'msclkid', 'ttclid', 'twclid', 'yclid', 'li_fat_id'],
];
