"""Settings. With an empty environment: SQLite, the embedded worker, and debug off."""

from pathlib import Path
from typing import Any

import django_stubs_ext
import environ

from castaff.config import folders

django_stubs_ext.monkeypatch()
env = environ.Env()

# A wheel carries templates/ and static/ inside the package; a checkout has them beside it.
_PACKAGE = Path(__file__).resolve().parent.parent
ASSETS_DIR = _PACKAGE if (_PACKAGE / "templates").is_dir() else _PACKAGE.parent

DEBUG = env.bool("CASTAFF_DEBUG", default=False)
SITE_URL = env.str("CASTAFF_URL", default="http://127.0.0.1:8000").rstrip("/")
ALLOWED_HOSTS = env.list("CASTAFF_ALLOWED_HOSTS", default=["localhost", "127.0.0.1", "[::1]"])
TIME_ZONE = env.str("CASTAFF_TIME_ZONE", default="Europe/Amsterdam")
LANGUAGE_CODE = "en-gb"
USE_I18N = False

if env.str("DATABASE_URL", default=""):
    SECRET_KEY = env.str("CASTAFF_SECRET_KEY")
    DATABASES = {"default": env.db_url("DATABASE_URL")}
    DEMO = False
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
                "init_command": "PRAGMA journal_mode=WAL",
                "timeout": 30,
            },
        }
    }
    DEMO = env.bool("CASTAFF_DEMO", default=False) and (_data / folders.DEMO_MARKER).exists()
DATABASES["default"] |= {"CONN_MAX_AGE": 60, "CONN_HEALTH_CHECKS": True}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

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
    "django_htmx",
    "ninja",  # installed, it serves the API page from its own files and not from a CDN
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "castaff.web.middleware.SignInMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "castaff.web.middleware.RefusalMiddleware",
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

# Served from where they lie, so that no installation needs a collectstatic step.
STATIC_URL = "/static/"
STATICFILES_DIRS = [ASSETS_DIR / "static"]
WHITENOISE_USE_FINDERS = True

AUTH_USER_MODEL = "accounts.User"
AUTH_PASSWORD_VALIDATORS: list[dict[str, Any]] = [
    {"NAME": "django.contrib.auth.password_validation.UserAttributeSimilarityValidator"},
    {
        "NAME": "django.contrib.auth.password_validation.MinimumLengthValidator",
        "OPTIONS": {"min_length": 12},
    },
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
    {"NAME": "django.contrib.auth.password_validation.NumericPasswordValidator"},
]
LOGIN_URL = LOGOUT_REDIRECT_URL = "sign_in"
LOGIN_REDIRECT_URL = "desk"
# Browsers share cookies between ports, and the demo may run beside a real server.
SESSION_COOKIE_NAME = "castaff_demo_session" if DEMO else "castaff_session"
DATA_UPLOAD_MAX_NUMBER_FIELDS = 5000

MAIL_IS_ON = bool(env.str("EMAIL_URL", default=""))
globals().update(env.email_url_config(env.str("EMAIL_URL", default="") or "dummymail://"))
EMAIL_TIMEOUT = 20
DEFAULT_FROM_EMAIL = env.str("CASTAFF_FROM_EMAIL", default="") or "castaff@localhost"

REDIS_URL = env.str("REDIS_URL", default="")
CELERY_BROKER_URL = REDIS_URL or "memory://localhost/"
CELERY_BROKER_TRANSPORT_OPTIONS: dict[str, float] = (
    {"socket_connect_timeout": 2, "max_retries": 0} if REDIS_URL else {"polling_interval": 0.05}
)
CELERY_TASK_IGNORE_RESULT = True
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_WORKER_HIJACK_ROOT_LOGGER = False

# A job whose worker or message has been silent for this long is sent again.
JOB_LEASE_SECONDS = env.float("CASTAFF_JOB_LEASE_SECONDS", default=30)
CELERY_BEAT_SCHEDULE: dict[str, dict[str, Any]] = {
    "sweep": {"task": "castaff.sweep", "schedule": JOB_LEASE_SECONDS / 6},
    "digest": {"task": "castaff.digest", "schedule": 300},
}

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"line": {"format": "%(asctime)s %(levelname)s %(name)s %(message)s"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "line"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {"castaff": {"level": env.str("CASTAFF_LOG_LEVEL", default="INFO")}},
}
