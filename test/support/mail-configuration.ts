export const MAIL_DOMAIN = 'valija.test';
export const MAIL_PASSWORD = 'secret';

export interface MailSetup {
  directory: string;
  cert: string;
  key: string;
  ports: { smtp: number; smtps: number; imap: number; imaps: number };
  policyPort: number;
  tokenOrigin: string;
  maxMailBytes: number;
  hasIdle: boolean;
}

/** The configuration files of Postfix and Dovecot, by their paths in `directory`. */
export function mailConfiguration(setup: MailSetup): Record<string, string> {
  const { directory, cert, key, ports, policyPort, tokenOrigin, maxMailBytes, hasIdle } = setup;

  return {
    'dovecot.conf': `
base_dir = ${directory}/run
state_dir = ${directory}/state
log_path = /dev/stderr
listen = 127.0.0.1
protocols = imap lmtp
auth_mechanisms = plain login xoauth2
auth_failure_delay = 0
ssl_cert = <${cert}
ssl_key = <${key}
mail_location = maildir:${directory}/home/%u
mail_plugins = quota
mail_fsync = never
mail_save_crlf = yes
recipient_delimiter = +
${hasIdle ? '' : 'imap_capability = IMAP4rev1 SASL-IR'}
protocol imap {
  mail_plugins = quota imap_quota
  mail_max_userip_connections = 100
}
plugin {
  quota = maildir:Mailbox
  quota_grace = 0
}
passdb {
  driver = oauth2
  mechanisms = xoauth2
  args = ${directory}/oauth2.conf
}
passdb {
  driver = static
  mechanisms = plain login
  args = password=${MAIL_PASSWORD}
}
userdb {
  driver = static
  args = uid=nobody gid=nogroup allow_all_users=yes
}
service imap-login {
  service_count = 0
  inet_listener imap {
    port = ${ports.imap}
  }
  inet_listener imaps {
    port = ${ports.imaps}
  }
}
service auth {
  unix_listener auth-client {
    mode = 0666
  }
}
# Otherwise each wrong password slows every later login from loopback.
service anvil {
  unix_listener anvil-auth-penalty {
    mode = 0
  }
}
`,
    'oauth2.conf': `
tokeninfo_url = ${tokenOrigin}/check?access_token=
username_attribute = email
username_format = anyone
`,
    'postfix/main.cf': `
compatibility_level = 3.6
queue_directory = ${directory}/queue
data_directory = ${directory}/data
maillog_file = ${directory}/postfix.log
maillog_file_prefixes = ${directory}
myhostname = mail.test
inet_protocols = ipv4
inet_interfaces = 127.0.0.1
mynetworks = 127.0.0.0/8
mydestination =
alias_maps =
notify_classes =
local_header_rewrite_clients =
in_flow_delay = 0
queue_run_delay = 2s
minimal_backoff_time = 2s
maximal_backoff_time = 4s
message_size_limit = ${maxMailBytes}
default_transport = error:5.1.1 No such user here
relay_transport = $default_transport
virtual_mailbox_domains = ${MAIL_DOMAIN}
virtual_transport = lmtp:unix:${directory}/run/lmtp
lmtp_destination_recipient_limit = 1
smtpd_peername_lookup = no
smtpd_delay_reject = no
smtpd_error_sleep_time = 0
smtpd_hard_error_limit = 1000
smtpd_reject_unlisted_recipient = no
smtpd_relay_restrictions = permit_mynetworks, reject
smtpd_sender_restrictions = check_policy_service inet:127.0.0.1:${policyPort}
smtpd_recipient_restrictions = $smtpd_sender_restrictions
smtpd_sasl_auth_enable = yes
smtpd_sasl_type = dovecot
smtpd_sasl_path = ${directory}/run/auth-client
smtpd_tls_security_level = may
smtpd_tls_chain_files = ${key}, ${cert}
`,
    // There is no SMTP client among these, so no mail can leave the machine.
    'postfix/master.cf': `
127.0.0.1:${ports.smtp} inet n - n - - smtpd
127.0.0.1:${ports.smtps} inet n - n - - smtpd -o smtpd_tls_wrappermode=yes
cleanup unix n - n - 0 cleanup
qmgr unix n - n 300 1 qmgr
rewrite unix - - n - - trivial-rewrite
bounce unix - - n - 0 bounce
defer unix - - n - 0 bounce
trace unix - - n - 0 bounce
tlsmgr unix - - n - 1 tlsmgr
anvil unix - - n - 1 anvil
scache unix - - n - 1 scache
proxymap unix - - n - - proxymap
error unix - - n - - error
retry unix - - n - - error
lmtp unix - - n - - lmtp flags=O
postlog unix-dgram n - n - 1 postlogd
`,
  };
}
