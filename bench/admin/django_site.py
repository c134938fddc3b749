"""Django's admin for the same tables, configured for production."""
import os
import time
from urllib.parse import urlparse

import django
from django.conf import settings

SOURCE = os.environ["DATABASE"]
IS_POSTGRES = SOURCE.startswith("postgres:")
URL = urlparse(SOURCE)
DATABASE = (
    {"ENGINE": "django.db.backends.postgresql", "NAME": URL.path[1:], "USER": URL.username, "HOST": URL.hostname, "PORT": URL.port}
    if IS_POSTGRES
    else {"ENGINE": "django.db.backends.sqlite3", "NAME": SOURCE}
)
CONTEXT_PROCESSORS = [
    "django.template.context_processors.request",
    "django.contrib.auth.context_processors.auth",
    "django.contrib.messages.context_processors.messages",
]

settings.configure(
    DEBUG=False,
    SECRET_KEY="only for this benchmark",
    ALLOWED_HOSTS=["127.0.0.1"],
    ROOT_URLCONF=__name__,
    STATIC_URL="/static/",
    USE_I18N=False,
    DATABASES={"default": {**DATABASE, "CONN_MAX_AGE": None}},
    # In the memory of the process, as the sessions of the other two servers are.
    SESSION_ENGINE="django.contrib.sessions.backends.cache",
    INSTALLED_APPS=[f"django.contrib.{name}" for name in ("admin", "auth", "contenttypes", "sessions", "messages")] + ["chinook"],
    MIDDLEWARE=[
        "django.contrib.sessions.middleware.SessionMiddleware",
        "django.middleware.csrf.CsrfViewMiddleware",
        "django.contrib.auth.middleware.AuthenticationMiddleware",
        "django.contrib.messages.middleware.MessageMiddleware",
    ],
    # Without DEBUG, the default loaders cache compiled templates.
    TEMPLATES=[
        {
            "BACKEND": "django.template.backends.django.DjangoTemplates",
            "APP_DIRS": True,
            "OPTIONS": {"context_processors": CONTEXT_PROCESSORS},
        }
    ],
)
django.setup()

from django.contrib import admin
from django.core.wsgi import get_wsgi_application
from django.db import models
from django.http import HttpResponse
from django.urls import path


def to_name(name):
    return name if IS_POSTGRES else name.title().replace("_", "")


def define_model(table, key, title, /, **fields):
    for name, field in fields.items():
        field.db_column = to_name(f"{name}_id" if field.is_relation else name)
    meta = type("Meta", (), {"db_table": to_name(table), "managed": False, "app_label": "chinook"})
    members = {"__module__": __name__, "Meta": meta, "__str__": lambda record: getattr(record, title)}
    return type(table, (models.Model,), {**members, "id": models.AutoField(primary_key=True, db_column=to_name(key)), **fields})


def define_lookup(table, title):
    model = define_model(table, f"{table}_id", title, **{title: models.CharField(max_length=160)})
    admin.site.register(model, search_fields=[title], ordering=["id"])
    return model


ALBUM, GENRE, MEDIA_TYPE = define_lookup("album", "title"), define_lookup("genre", "name"), define_lookup("media_type", "name")
OPTIONAL = {"null": True, "blank": True}

for track_table in ("track", "large_track"):
    admin.site.register(
        define_model(
            track_table,
            "track_id",
            "name",
            name=models.CharField(max_length=200),
            album=models.ForeignKey(ALBUM, models.PROTECT, **OPTIONAL),
            media_type=models.ForeignKey(MEDIA_TYPE, models.PROTECT),
            genre=models.ForeignKey(GENRE, models.PROTECT, **OPTIONAL),
            composer=models.CharField(max_length=220, **OPTIONAL),
            milliseconds=models.IntegerField(),
            bytes=models.IntegerField(**OPTIONAL),
            unit_price=models.DecimalField(max_digits=10, decimal_places=2),
        ),
        list_display=["id", "name", "album", "genre", "composer", "unit_price"],
        list_select_related=["album", "genre"],
        list_per_page=int(os.environ["PAGE_SIZE"]),
        ordering=["id"],
        search_fields=["name"],
        show_full_result_count=False,
        autocomplete_fields=["album", "media_type", "genre"],
    )

urlpatterns = [
    path("admin/", admin.site.urls),
    path("cpu-time", lambda request: HttpResponse(str(time.process_time() * 1e6))),
]
application = get_wsgi_application()


def create_users(email, password):
    """The detail page is the change page of a user who may only view."""
    from django.contrib.auth.models import Permission, User
    from django.contrib.contenttypes.models import ContentType
    from django.core.management import call_command

    call_command("migrate", verbosity=0)
    User.objects.create_superuser(email, password=password)
    viewer = User.objects.create_user("viewer", password=password, is_staff=True)
    for table in ("track", "large_track"):
        content_type, _ = ContentType.objects.get_or_create(app_label="chinook", model=table)
        viewer.user_permissions.add(Permission.objects.get_or_create(content_type=content_type, codename=f"view_{table}")[0])
