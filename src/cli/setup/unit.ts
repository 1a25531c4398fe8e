/** The systemd unit. Its directives are those of systemd.exec(5) and systemd.service(5). */
import { dirname } from 'node:path';
import { home, settingsName } from './plan.js';

/** The user that the unit runs as, who alone may read the settings. */
export const user = 'hoistway';
/** systemd makes this folder for the unit, and keeps it across restarts. */
export const cacheFolder = '/var/cache/hoistway';

export interface Installation {
  node: string;
  /** The command's script, `dist/cli/main.js` in the package. */
  main: string;
}

/** The unit sees these as empty. */
const hidden = /^\/(home|root|run\/user|tmp|var\/tmp)\//;

/** One word of a unit's line, in which % and $ would otherwise be expanded. */
function word(text: string, expanded = /%/g): string {
  const plain = text.replace(expanded, '$&$&');
  return /^[\w/.@%+-]+$/.test(plain) ? plain : JSON.stringify(plain);
}

/** Node and the package may stand in a home folder, as they do with nvm or in a clone. */
function pathsToShow({ node, main }: Installation): string[] {
  // Where the package is one of a project's, its dependencies stand beside it.
  const modules = /^.*?\/node_modules(?=\/)/.exec(main)?.[0] ?? dirname(dirname(dirname(main)));
  return [node, modules].filter((path) => hidden.test(path));
}

export function unit(installation: Installation): string {
  const command = `${word(installation.node)} ${word(installation.main, /[%$]/g)}`;
  const config = `--config ${home}/${settingsName}`;
  const shown = pathsToShow(installation).map((path) => `BindReadOnlyPaths=${word(path)}\n`);
  return `[Unit]
Description=Hoistway
After=network.target
# It is started again however often it fails. The front serves the origin meanwhile.
StartLimitIntervalSec=0

[Service]
Type=exec
User=${user}
ExecStart=${command} ${config}
# The start is over once the admin port answers, and fails if Hoistway has ended instead.
ExecStartPost=/bin/sh -c 'for n in $$(seq 40); do "$$@" >/dev/null 2>&1 && break; kill -0 $$MAINPID || exit 1; sleep 0.2; done' sh ${command} status ${config}
# A bad file fails the reload, and the old settings stay.
ExecReload=/bin/sh -c '"$$@" >/dev/null' sh ${command} config ${config}
ExecReload=/bin/sh -c 'kill -HUP $$1' sh $MAINPID
Restart=always
RestartSec=1
# Hoistway finishes its requests, and ends the images' encoder itself.
KillMode=mixed
TimeoutStopSec=30
# An encoder that the kernel ends for want of memory does not stop the proxy.
OOMPolicy=continue
LimitNOFILE=65536
SyslogIdentifier=hoistway
StandardOutput=journal
StandardError=journal
CacheDirectory=hoistway

# It writes only to ${cacheFolder}, and has no privileges. MemoryDenyWriteExecute is left
# out, because Node compiles code as it runs.
ProtectSystem=strict
ProtectHome=tmpfs
${shown.join('')}PrivateTmp=yes
PrivateDevices=yes
NoNewPrivileges=yes
CapabilityBoundingSet=
ProtectClock=yes
ProtectControlGroups=yes
ProtectHostname=yes
ProtectKernelLogs=yes
ProtectKernelModules=yes
ProtectKernelTunables=yes
ProtectProc=invisible
RestrictAddressFamilies=AF_INET AF_INET6 AF_UNIX AF_NETLINK
RestrictNamespaces=yes
RestrictRealtime=yes
RestrictSUIDSGID=yes
LockPersonality=yes
RemoveIPC=yes
SystemCallArchitectures=native
SystemCallFilter=@system-service
SystemCallErrorNumber=EPERM
UMask=0077

[Install]
WantedBy=multi-user.target
`;
}
