"""Settings. With an empty environment: SQLite, the embedded worker, and debug off."""

import gc
import ssl
from contextlib import suppress
from datetime import timedelta
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import django_stubs_ext
import environ
from django.core.exceptions import ImproperlyConfigured
from kombu import Queue

from castaff.config import folders
from castaff.jobs.lanes import Lane

django_stubs_ext.monkeypatch()
env = environ.Env()


def _positive(name: str, default: float) -> float:
    with suppress(ValueError):
        if 0 < (number := float(env.str(name, default=str(default)))) < 1e9:
            return number
    raise ImproperlyConfigured(f"{name} must be a number above zero.")


# A calculation makes objects by the hundred thousand. At Python's default of 700 the collector
# would take a third of its time, and find nothing.
gc.set_threshold(50_000)

# A wheel carries templates/ and static/ inside the package; a checkout has them beside it.
_PACKAGE = Path(__file__).resolve().parent.parent
ASSETS_DIR = _PACKAGE if (_PACKAGE / "templates").is_dir() else _PACKAGE.parent

DEBUG = env.bool("CASTAFF_DEBUG", default=False)
TIME_ZONE = env.str("CASTAFF_TIME_ZONE", default="Europe/Amsterdam")
LANGUAGE_CODE = "en-gb"
USE_I18N = False

# The address

SITE_URL = env.str("CASTAFF_URL", default="http://127.0.0.1:8000").rstrip("/")
_site = urlsplit(SITE_URL)
if _site.scheme not in ("http", "https") or not _site.hostname or _site.path:
    raise ImproperlyConfigured("CASTAFF_URL must look like https://castaff.example.com")
ALLOWED_HOSTS = [_site.hostname, "localhost", "127.0.0.1", "[::1]"]
SITE_URL_IS_SET = "CASTAFF_URL" in env
CSRF_TRUSTED_ORIGINS = [SITE_URL] if SITE_URL_IS_SET else []
SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = _site.scheme == "https"
if SECURE_SSL_REDIRECT:
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_HOST = _site.netloc
    SECURE_REDIRECT_EXEMPT = [r"^(healthz|readyz)$"]
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True

# The database

if env.str("DATABASE_URL", default=""):
    SECRET_KEY = env.str("CASTAFF_SECRET_KEY", default="")
    DATABASES = {"default": env.db_url("DATABASE_URL")}
    DEMO = False
    if "postgresql" not in DATABASES["default"]["ENGINE"]:
        raise ImproperlyConfigured("DATABASE_URL must name PostgreSQL. Unset it to use SQLite.")
else:
    _data = folders.data_folder()
    _data.mkdir(mode=0o700, parents=True, exist_ok=True)
    SECRET_KEY = env.str("CASTAFF_SECRET_KEY", default="") or folders.stored_secret(_data)
    DATABASES = {
        "default": {
            "ENGINE": "django.db.backends.sqlite3",
            "NAME": _data / folders.DATABASE_FILE,
            "OPTIONS": {
                # SQLite has no row locks. Taking the write lock up front stands in for them.
                "transaction_mode": "IMMEDIATE",
                # Without recursive triggers, REPLACE would slip past those that refuse a delete.
                "init_command": "PRAGMA journal_mode=WAL; PRAGMA recursive_triggers=ON",
                "timeout": 60,
                # Issuing one notice takes more different statements than the default of 128.
                "cached_statements": 1024,
            },
        }
    }
    DEMO = env.bool("CASTAFF_DEMO", default=False) and (_data / folders.DEMO_MARKER).exists()
if len(SECRET_KEY) < 50:
    raise ImproperlyConfigured("Set CASTAFF_SECRET_KEY to at least 50 random characters.")
DATABASES["default"] |= {"CONN_MAX_AGE": 60, "CONN_HEALTH_CHECKS": True}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

# The application

INSTALLED_APPS = [
    "castaff.accounts",
    "castaff.audit",
    "castaff.jobs",
    "castaff.mail",
    "castaff.market",
    "castaff.documents",
    "castaff.notices",
    "castaff.imports",
    "castaff.web",
    "django.contrib.admin",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django.forms",
    "axes",
    "django_htmx",
    "ninja",  # installed, it serves the API page from its own files and not from a CDN
]
MIDDLEWARE = [
    "castaff.web.middleware.request_id",
    "castaff.web.middleware.ProbeMiddleware",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "csp.middleware.CSPMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "castaff.web.middleware.SiteAddressMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "castaff.web.middleware.SignInMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "castaff.web.middleware.RefusalMiddleware",
    "axes.middleware.AxesMiddleware",
]
ROOT_URLCONF = "castaff.config.urls"

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSETS_DIR / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": ["castaff.documents.templatetags.figures"],
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "castaff.web.context.site",
            ],
        },
    }
]
FORM_RENDERER = "castaff.web.forms.base.Renderer"
DATA_UPLOAD_MAX_NUMBER_FIELDS = 5000

# Served from where they lie, so that no installation needs a collectstatic step.
STATIC_URL = "/static/"
STATICFILES_DIRS = [ASSETS_DIR / "static"]
WHITENOISE_USE_FINDERS = True

CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        **{name: ["'none'"] for name in ("default-src", "base-uri", "frame-ancestors")},
        **{name: ["'self'"] for name in ("script-src", "style-src", "connect-src", "form-action")},
        "img-src": ["'self'", "data:"],
    }
}

# Signing in

AUTH_USER_MODEL = "accounts.User"
AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    "django.contrib.auth.backends.ModelBackend",
]
AUTH_PASSWORD_VALIDATORS: list[dict[str, Any]] = [
    {"NAME": "django.contrib.auth.password_validation.UserAttributeSimilarityValidator"},
    {
        "NAME": "django.contrib.auth.password_validation.MinimumLengthValidator",
        "OPTIONS": {"min_length": 12},
    },
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
    {"NAME": "django.contrib.auth.password_validation.NumericPasswordValidator"},
]
PASSWORD_RESET_TIMEOUT = 3600
LOGIN_URL = LOGOUT_REDIRECT_URL = "sign_in"
LOGIN_REDIRECT_URL = "desk"
# Browsers share cookies between ports, and the demo may run beside a real server.
SESSION_COOKIE_NAME = "castaff_demo_session" if DEMO else "castaff_session"
SESSION_COOKIE_AGE = int(60 * _positive("CASTAFF_IDLE_MINUTES", 60))

AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_LOCKOUT_TEMPLATE = "429.html"
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_ENABLE_ADMIN = False

if OIDC_ISSUER := env.str("CASTAFF_OIDC_ISSUER", default=""):
    # First, so that other people's failed attempts from one proxy cannot lock it.
    AUTHENTICATION_BACKENDS.insert(0, "castaff.accounts.sso.SingleSignOn")
OIDC_RP_CLIENT_ID = env.str("CASTAFF_OIDC_CLIENT_ID", default="")
OIDC_RP_CLIENT_SECRET = env.str("CASTAFF_OIDC_CLIENT_SECRET", default="")
if OIDC_ISSUER and not (OIDC_RP_CLIENT_ID and "CASTAFF_OIDC_CLIENT_SECRET" in env):
    raise ImproperlyConfigured("Set CASTAFF_OIDC_CLIENT_ID and CASTAFF_OIDC_CLIENT_SECRET too.")
# Those left empty come from the issuer's discovery document, when someone first signs in.
OIDC_OP_AUTHORIZATION_ENDPOINT = env.str("CASTAFF_OIDC_AUTHORIZATION_URL", default="")
OIDC_OP_TOKEN_ENDPOINT = env.str("CASTAFF_OIDC_TOKEN_URL", default="")
OIDC_OP_USER_ENDPOINT = env.str("CASTAFF_OIDC_USERINFO_URL", default="")
OIDC_OP_JWKS_ENDPOINT = env.str("CASTAFF_OIDC_JWKS_URL", default="")
OIDC_AUTH_METHOD = env.str("CASTAFF_OIDC_AUTH_METHOD", default="")
if OIDC_AUTH_METHOD not in ("", "client_secret_basic", "client_secret_post"):
    raise ImproperlyConfigured(
        "CASTAFF_OIDC_AUTH_METHOD must be client_secret_basic or client_secret_post."
    )
OIDC_USE_PKCE = True

# Mail

MAIL_IS_ON = bool(env.str("EMAIL_URL", default=""))
globals().update(env.email_url_config(env.str("EMAIL_URL", default="") or "dummymail://"))
EMAIL_TIMEOUT = 20
DEFAULT_FROM_EMAIL = env.str("CASTAFF_FROM_EMAIL", default=f"castaff@{_site.hostname}")

# Jobs

REDIS_URL = env.str("REDIS_URL", default="")
CELERY_BROKER_URL = REDIS_URL or "memory://localhost/"
CELERY_BROKER_TRANSPORT_OPTIONS: dict[str, float] = (
    {"socket_connect_timeout": 2, "socket_timeout": 10, "max_retries": 0}
    if REDIS_URL
    else {"polling_interval": 0.05}
)
if urlsplit(REDIS_URL).scheme == "rediss":
    # Left to itself, Celery accepts any certificate. `ssl_` options in the URL replace these.
    CELERY_BROKER_USE_SSL = {"ssl_cert_reqs": ssl.CERT_REQUIRED, "ssl_check_hostname": True}
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_TASK_QUEUES = [Queue(lane.value, routing_key=lane.value) for lane in Lane]
CELERY_TASK_DEFAULT_QUEUE = Lane.CALCULATIONS.value
CELERY_TASK_IGNORE_RESULT = True
# A worker takes a message only when it is free. Running a job twice is harmless.
CELERY_TASK_ACKS_LATE = bool(REDIS_URL)
CELERY_WORKER_PREFETCH_MULTIPLIER = 1 if REDIS_URL else 0

# A job whose worker or message has been silent for this long is sent again.
JOB_LEASE_SECONDS = _positive("CASTAFF_JOB_LEASE_SECONDS", 30)
CELERY_BEAT_SCHEDULE: dict[str, dict[str, Any]] = {
    name: {"task": f"castaff.{name}", "schedule": seconds, "options": {"expires": 10 * seconds}}
    for name, seconds in (("sweep", JOB_LEASE_SECONDS / 6), ("digest", 300))
}

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "filters": {"ids": {"()": "castaff.tracing.AddIds"}},
    "formatters": {
        "line": {
            "format": "%(asctime)s %(levelname)s request=%(request_id)s job=%(job_id)s "
            "%(name)s: %(message)s"
        }
    },
    "handlers": {
        "stderr": {"class": "logging.StreamHandler", "filters": ["ids"], "formatter": "line"}
    },
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {
        "castaff": {
            "level": env.str("CASTAFF_LOG_LEVEL", default="INFO" if REDIS_URL else "WARNING")
        },
        "django": {"handlers": [], "level": "WARNING"},
    },
}
