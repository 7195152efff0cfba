"""The tables of a laboratory."""

import secrets

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def upgrade() -> None:
    op.create_table(
        "account",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("folded_name", sa.Text(), nullable=False),
        sa.Column("role", sa.Text(), nullable=False),
        sa.Column("password_hash", sa.Text(), nullable=False),
        sa.Column("active", sa.Boolean(), nullable=False),
        sa.CheckConstraint("role IN ('viewer', 'editor', 'approver', 'admin')", name=op.f("ck_account_role")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_account")),
        sa.UniqueConstraint("folded_name", name=op.f("uq_account_folded_name")),
    )
    op.create_table(
        "column_choice",
        sa.Column("header_key", sa.Text(), nullable=False),
        sa.Column("columns", sa.JSON(), nullable=False),
        sa.PrimaryKeyConstraint("header_key", name=op.f("pk_column_choice")),
    )
    op.create_table(
        "material",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("material_class", sa.Text(), nullable=True),
        sa.Column("ultimate_strength_mpa", sa.Double(), nullable=True),
        sa.Column("yield_strength_mpa", sa.Double(), nullable=True),
        sa.Column("modulus_mpa", sa.Double(), nullable=True),
        sa.Column("note", sa.Text(), nullable=True),
        sa.Column("version", sa.Integer(), nullable=False),
        sa.CheckConstraint("modulus_mpa > 0", name=op.f("ck_material_modulus_mpa")),
        sa.CheckConstraint("ultimate_strength_mpa > 0", name=op.f("ck_material_ultimate_strength_mpa")),
        sa.CheckConstraint("yield_strength_mpa > 0", name=op.f("ck_material_yield_strength_mpa")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_material")),
        sa.UniqueConstraint("name", name=op.f("uq_material_name")),
    )
    op.create_table(
        "part",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("note", sa.Text(), nullable=True),
        sa.Column("version", sa.Integer(), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_part")),
        sa.UniqueConstraint("name", name=op.f("uq_part_name")),
    )
    op.create_table(
        "setting",
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("value", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("name", name=op.f("pk_setting")),
    )
    op.create_table(
        "sign_in_attempt",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("at", sa.DateTime(), nullable=False),
        sa.Column("name_sha256", sa.Text(), nullable=False),
        sa.Column("address", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_sign_in_attempt")),
    )
    op.create_table(
        "source_file",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("sha256", sa.Text(), nullable=False),
        sa.Column("size", sa.BigInteger(), nullable=False),
        sa.Column("content", sa.LargeBinary(), nullable=True),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_source_file")),
        sa.UniqueConstraint("sha256", "name", name=op.f("uq_source_file_sha256_name")),
    )
    op.create_table(
        "summary",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("title", sa.Text(), nullable=False),
        sa.Column("author", sa.Text(), nullable=False),
        sa.Column("drafted_at", sa.DateTime(), nullable=False),
        sa.Column("replaces_id", sa.Integer(), nullable=True),
        sa.Column("number", sa.Text(), nullable=True),
        sa.Column("approver", sa.Text(), nullable=True),
        sa.Column("issued_at", sa.DateTime(), nullable=True),
        sa.Column("fingerprint", sa.Text(), nullable=True),
        sa.Column("void_reason", sa.Text(), nullable=True),
        sa.Column("sources", sa.JSON(), nullable=False),
        sa.Column("snapshot", sa.Text(), nullable=False),
        sa.Column("pdf", sa.LargeBinary(), nullable=True),
        sa.ForeignKeyConstraint(["replaces_id"], ["summary.id"], name=op.f("fk_summary_replaces_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_summary")),
        sa.UniqueConstraint("number", name=op.f("uq_summary_number")),
    )
    op.create_index(op.f("ix_summary_replaces_id"), "summary", ["replaces_id"])
    op.create_table(
        "batch",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("material_id", sa.Integer(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["material_id"], ["material.id"], name=op.f("fk_batch_material_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_batch")),
        sa.UniqueConstraint("material_id", "name", name=op.f("uq_batch_material_id_name")),
    )
    op.create_table(
        "recording",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("source_file_id", sa.Integer(), nullable=False),
        sa.Column("format", sa.Text(), nullable=False),
        sa.Column("started", sa.Text(), nullable=True),
        sa.Column("note", sa.Text(), nullable=True),
        sa.Column("reading_notes", sa.Text(), nullable=True),
        sa.Column("void_reason", sa.Text(), nullable=True),
        sa.ForeignKeyConstraint(["source_file_id"], ["source_file.id"], name=op.f("fk_recording_source_file_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_recording")),
    )
    op.create_index(
        "uq_recording_name",
        "recording",
        ["name"],
        unique=True,
        sqlite_where=sa.text("void_reason IS NULL"),
        postgresql_where=sa.text("void_reason IS NULL"),
    )
    op.create_table(
        "series",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("material_id", sa.Integer(), nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("quantity", sa.Text(), nullable=False),
        sa.Column("measure", sa.Text(), nullable=False),
        sa.Column("unit", sa.Text(), nullable=False),
        sa.Column("loading_mode", sa.Text(), nullable=True),
        sa.Column("stress_ratio", sa.Double(), nullable=True),
        sa.Column("mean_stress", sa.Double(), nullable=True),
        sa.Column("temperature_c", sa.Double(), nullable=True),
        sa.Column("medium", sa.Text(), nullable=True),
        sa.Column("frequency_hz", sa.Double(), nullable=True),
        sa.Column("kt", sa.Double(), nullable=True),
        sa.Column("surface", sa.Text(), nullable=True),
        sa.Column("machine", sa.Text(), nullable=True),
        sa.Column("failure_criterion", sa.Text(), nullable=True),
        sa.Column("runout_limit", sa.Double(), nullable=True),
        sa.Column("note", sa.Text(), nullable=True),
        sa.Column("void_reason", sa.Text(), nullable=True),
        sa.Column("version", sa.Integer(), nullable=False),
        sa.Column("search_text", sa.Text(), nullable=False),
        sa.CheckConstraint(
            "kind IN ('constant-amplitude', 'staircase', 'static', 'programme', 'creep', 'crack-growth')",
            name=op.f("ck_series_kind"),
        ),
        sa.CheckConstraint("measure IN ('amplitude', 'max', 'range', 'unspecified')", name=op.f("ck_series_measure")),
        sa.CheckConstraint("quantity IN ('stress', 'strain', 'force', 'ratio')", name=op.f("ck_series_quantity")),
        sa.CheckConstraint("frequency_hz > 0", name=op.f("ck_series_frequency_hz")),
        sa.CheckConstraint("kt > 0", name=op.f("ck_series_kt")),
        sa.CheckConstraint("runout_limit > 0", name=op.f("ck_series_runout_limit")),
        sa.ForeignKeyConstraint(["material_id"], ["material.id"], name=op.f("fk_series_material_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_series")),
    )
    op.create_index(op.f("ix_series_material_id"), "series", ["material_id"])
    op.create_index(
        "uq_series_name",
        "series",
        ["name"],
        unique=True,
        sqlite_where=sa.text("void_reason IS NULL"),
        postgresql_where=sa.text("void_reason IS NULL"),
    )
    op.create_table(
        "token",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("account_id", sa.Integer(), nullable=False),
        sa.Column("label", sa.Text(), nullable=True),
        sa.Column("sha256", sa.Text(), nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("expires_at", sa.DateTime(), nullable=True),
        sa.ForeignKeyConstraint(["account_id"], ["account.id"], name=op.f("fk_token_account_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_token")),
        sa.UniqueConstraint("sha256", name=op.f("uq_token_sha256")),
    )
    op.create_index(op.f("ix_token_account_id"), "token", ["account_id"])
    op.create_table(
        "assessment",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("part_id", sa.Integer(), nullable=True),
        sa.Column("series_id", sa.Integer(), nullable=True),
        sa.Column("inputs", sa.JSON(), nullable=False),
        sa.Column("evidence", sa.JSON(), nullable=False),
        sa.Column("result", sa.JSON(), nullable=False),
        sa.Column("author", sa.Text(), nullable=False),
        sa.Column("saved_at", sa.DateTime(), nullable=False),
        sa.Column("software", sa.Text(), nullable=False),
        sa.Column("void_reason", sa.Text(), nullable=True),
        sa.Column("version", sa.Integer(), nullable=False),
        sa.CheckConstraint("kind IN ('strength', 'life')", name=op.f("ck_assessment_kind")),
        sa.ForeignKeyConstraint(["part_id"], ["part.id"], name=op.f("fk_assessment_part_id")),
        sa.ForeignKeyConstraint(["series_id"], ["series.id"], name=op.f("fk_assessment_series_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_assessment")),
    )
    op.create_index(op.f("ix_assessment_part_id"), "assessment", ["part_id"])
    op.create_index(op.f("ix_assessment_series_id"), "assessment", ["series_id"])
    op.create_index(
        "uq_assessment_name",
        "assessment",
        ["name"],
        unique=True,
        sqlite_where=sa.text("void_reason IS NULL"),
        postgresql_where=sa.text("void_reason IS NULL"),
    )
    op.create_table(
        "channel",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("recording_id", sa.Integer(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("unit", sa.Text(), nullable=True),
        sa.Column("number_type", sa.Text(), nullable=False),
        sa.Column("scale", sa.Double(), nullable=False),
        sa.Column("is_clock", sa.Boolean(), nullable=False),
        sa.Column("clock_id", sa.Integer(), nullable=True),
        sa.Column("interval_s", sa.Double(), nullable=True),
        sa.Column("evenly_sampled", sa.Boolean(), nullable=False),
        sa.Column("pauses", sa.Integer(), nullable=False),
        sa.Column("samples", sa.BigInteger(), nullable=False),
        sa.Column("missing", sa.BigInteger(), nullable=False),
        sa.Column("gaps", sa.BigInteger(), nullable=False),
        sa.Column("clipped", sa.BigInteger(), nullable=False),
        sa.Column("minimum", sa.Double(), nullable=True),
        sa.Column("maximum", sa.Double(), nullable=True),
        sa.Column("mean", sa.Double(), nullable=True),
        sa.Column("zero", sa.Double(), nullable=True),
        sa.Column("modulus_mpa", sa.Double(), nullable=True),
        sa.Column("factor", sa.Double(), nullable=True),
        sa.Column("version", sa.Integer(), nullable=False),
        sa.CheckConstraint("interval_s > 0", name=op.f("ck_channel_interval_s")),
        sa.CheckConstraint("modulus_mpa > 0", name=op.f("ck_channel_modulus_mpa")),
        sa.ForeignKeyConstraint(["clock_id"], ["channel.id"], name=op.f("fk_channel_clock_id")),
        sa.ForeignKeyConstraint(["recording_id"], ["recording.id"], name=op.f("fk_channel_recording_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_channel")),
        sa.UniqueConstraint("recording_id", "name", name=op.f("uq_channel_recording_id_name")),
    )
    op.create_table(
        "kept_fit",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("series_id", sa.Integer(), nullable=False),
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column("result", sa.JSON(), nullable=False),
        sa.ForeignKeyConstraint(["series_id"], ["series.id"], name=op.f("fk_kept_fit_series_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_kept_fit")),
    )
    op.create_index(op.f("ix_kept_fit_series_id"), "kept_fit", ["series_id"])
    op.create_table(
        "specimen",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("series_id", sa.Integer(), nullable=False),
        sa.Column("code", sa.Text(), nullable=False),
        sa.Column("batch_id", sa.Integer(), nullable=True),
        sa.Column("size", sa.Text(), nullable=True),
        sa.Column("extra", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("void_reason", sa.Text(), nullable=True),
        sa.ForeignKeyConstraint(["batch_id"], ["batch.id"], name=op.f("fk_specimen_batch_id")),
        sa.ForeignKeyConstraint(["series_id"], ["series.id"], name=op.f("fk_specimen_series_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_specimen")),
    )
    op.create_index(
        "ix_specimen_batch_id",
        "specimen",
        ["batch_id"],
        sqlite_where=sa.text("batch_id IS NOT NULL"),
        postgresql_where=sa.text("batch_id IS NOT NULL"),
    )
    op.create_index(op.f("ix_specimen_series_id"), "specimen", ["series_id"])
    op.create_index(
        "uq_specimen_code",
        "specimen",
        ["series_id", "code"],
        unique=True,
        sqlite_where=sa.text("void_reason IS NULL"),
        postgresql_where=sa.text("void_reason IS NULL"),
    )
    op.create_table(
        "stress_level",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("series_id", sa.Integer(), nullable=False),
        sa.Column("stress", sa.Double(), nullable=False),
        sa.CheckConstraint("stress > 0", name=op.f("ck_stress_level_stress")),
        sa.ForeignKeyConstraint(["series_id"], ["series.id"], name=op.f("fk_stress_level_series_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_stress_level")),
        sa.UniqueConstraint("series_id", "stress", name=op.f("uq_stress_level_series_id_stress")),
    )
    op.create_table(
        "chunk",
        sa.Column("channel_id", sa.Integer(), nullable=False),
        sa.Column("position", sa.Integer(), nullable=False),
        sa.Column("codec", sa.Text(), nullable=False),
        sa.Column("envelope", sa.LargeBinary(), nullable=False),
        sa.Column("content", sa.LargeBinary(), nullable=False),
        sa.CheckConstraint("codec IN ('zstd', 'zstd-shuffled')", name=op.f("ck_chunk_codec")),
        sa.ForeignKeyConstraint(["channel_id"], ["channel.id"], name=op.f("fk_chunk_channel_id")),
        sa.PrimaryKeyConstraint("channel_id", "position", name=op.f("pk_chunk")),
    )
    op.create_table(
        "crack_point",
        sa.Column("specimen_id", sa.Integer(), nullable=False),
        sa.Column("cycles", sa.Double(), nullable=False),
        sa.Column("length_mm", sa.Double(), nullable=False),
        sa.CheckConstraint("length_mm > 0", name=op.f("ck_crack_point_length_mm")),
        sa.ForeignKeyConstraint(["specimen_id"], ["specimen.id"], name=op.f("fk_crack_point_specimen_id")),
        sa.PrimaryKeyConstraint("specimen_id", "cycles", name=op.f("pk_crack_point")),
    )
    op.create_table(
        "gauge_reading",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("part_id", sa.Integer(), nullable=False),
        sa.Column("position", sa.Text(), nullable=False),
        sa.Column("regime", sa.Text(), nullable=False),
        sa.Column("article", sa.Text(), nullable=False),
        sa.Column("amplitude", sa.Double(), nullable=False),
        sa.Column("mean", sa.Double(), nullable=True),
        sa.Column("unit", sa.Text(), nullable=False),
        sa.Column("modulus_mpa", sa.Double(), nullable=True),
        sa.Column("note", sa.Text(), nullable=True),
        sa.Column("channel_id", sa.Integer(), nullable=True),
        sa.Column("channel_version", sa.Integer(), nullable=True),
        sa.Column("source_file_id", sa.Integer(), nullable=True),
        sa.Column("source_line", sa.Integer(), nullable=True),
        sa.Column("void_reason", sa.Text(), nullable=True),
        sa.Column("version", sa.Integer(), nullable=False),
        sa.CheckConstraint("amplitude > 0", name=op.f("ck_gauge_reading_amplitude")),
        sa.ForeignKeyConstraint(["channel_id"], ["channel.id"], name=op.f("fk_gauge_reading_channel_id")),
        sa.ForeignKeyConstraint(["part_id"], ["part.id"], name=op.f("fk_gauge_reading_part_id")),
        sa.ForeignKeyConstraint(["source_file_id"], ["source_file.id"], name=op.f("fk_gauge_reading_source_file_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_gauge_reading")),
    )
    op.create_index(op.f("ix_gauge_reading_channel_id"), "gauge_reading", ["channel_id"])
    op.create_index(op.f("ix_gauge_reading_part_id"), "gauge_reading", ["part_id"])
    op.create_index(
        "uq_gauge_reading_article",
        "gauge_reading",
        ["part_id", "position", "regime", "article"],
        unique=True,
        sqlite_where=sa.text("void_reason IS NULL"),
        postgresql_where=sa.text("void_reason IS NULL"),
    )
    op.create_table(
        "history",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("at", sa.DateTime(), nullable=False),
        sa.Column("author", sa.Text(), nullable=False),
        sa.Column("action", sa.Text(), nullable=False),
        sa.Column("subject", sa.Text(), nullable=False),
        sa.Column("material_id", sa.Integer(), nullable=True),
        sa.Column("series_id", sa.Integer(), nullable=True),
        sa.Column("specimen_id", sa.Integer(), nullable=True),
        sa.Column("part_id", sa.Integer(), nullable=True),
        sa.Column("recording_id", sa.Integer(), nullable=True),
        sa.Column("assessment_id", sa.Integer(), nullable=True),
        sa.Column("summary_id", sa.Integer(), nullable=True),
        sa.Column("field", sa.Text(), nullable=True),
        sa.Column("old_value", sa.Text(), nullable=True),
        sa.Column("new_value", sa.Text(), nullable=True),
        sa.Column("reason", sa.Text(), nullable=True),
        sa.ForeignKeyConstraint(["assessment_id"], ["assessment.id"], name=op.f("fk_history_assessment_id")),
        sa.ForeignKeyConstraint(["material_id"], ["material.id"], name=op.f("fk_history_material_id")),
        sa.ForeignKeyConstraint(["part_id"], ["part.id"], name=op.f("fk_history_part_id")),
        sa.ForeignKeyConstraint(["recording_id"], ["recording.id"], name=op.f("fk_history_recording_id")),
        sa.ForeignKeyConstraint(["series_id"], ["series.id"], name=op.f("fk_history_series_id")),
        sa.ForeignKeyConstraint(["specimen_id"], ["specimen.id"], name=op.f("fk_history_specimen_id")),
        sa.ForeignKeyConstraint(["summary_id"], ["summary.id"], name=op.f("fk_history_summary_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_history")),
    )
    op.create_index(op.f("ix_history_material_id"), "history", ["material_id"])
    op.create_index(op.f("ix_history_part_id"), "history", ["part_id"])
    op.create_index(op.f("ix_history_recording_id"), "history", ["recording_id"])
    op.create_index(op.f("ix_history_series_id"), "history", ["series_id"])
    op.create_index(op.f("ix_history_summary_id"), "history", ["summary_id"])
    op.create_table(
        "result",
        sa.Column("specimen_id", sa.Integer(), nullable=False),
        sa.Column("level_id", sa.Integer(), nullable=False),
        sa.Column("entered_load", sa.Double(), nullable=False),
        sa.Column("entered_unit", sa.Text(), nullable=False),
        sa.Column("measured_load", sa.Double(), nullable=True),
        sa.Column("cycles", sa.Double(), nullable=True),
        sa.Column("outcome", sa.Text(), nullable=False),
        sa.Column("tested_on", sa.Date(), nullable=True),
        sa.Column("operator", sa.Text(), nullable=True),
        sa.Column("fracture_site", sa.Text(), nullable=True),
        sa.Column("note", sa.Text(), nullable=True),
        sa.Column("exclusion_reason", sa.Text(), nullable=True),
        sa.Column("source_file_id", sa.Integer(), nullable=True),
        sa.Column("source_sheet", sa.Text(), nullable=True),
        sa.Column("source_line", sa.Integer(), nullable=True),
        sa.Column("version", sa.Integer(), nullable=False),
        sa.CheckConstraint("outcome IN ('failure', 'runout', 'running')", name=op.f("ck_result_outcome")),
        sa.CheckConstraint("cycles > 0", name=op.f("ck_result_cycles")),
        sa.CheckConstraint("entered_load > 0", name=op.f("ck_result_entered_load")),
        sa.CheckConstraint("measured_load > 0", name=op.f("ck_result_measured_load")),
        sa.ForeignKeyConstraint(["level_id"], ["stress_level.id"], name=op.f("fk_result_level_id")),
        sa.ForeignKeyConstraint(["source_file_id"], ["source_file.id"], name=op.f("fk_result_source_file_id")),
        sa.ForeignKeyConstraint(["specimen_id"], ["specimen.id"], name=op.f("fk_result_specimen_id")),
        sa.PrimaryKeyConstraint("specimen_id", name=op.f("pk_result")),
    )
    op.create_index(op.f("ix_result_level_id"), "result", ["level_id"])
    op.create_index(op.f("ix_result_source_file_id"), "result", ["source_file_id"])
    op.create_index(
        "ix_result_tested_on",
        "result",
        ["tested_on"],
        sqlite_where=sa.text("tested_on IS NOT NULL"),
        postgresql_where=sa.text("tested_on IS NOT NULL"),
    )
    _make_history_append_only()
    setting = sa.table("setting", sa.column("name"), sa.column("value"))
    op.execute(setting.insert().values(name="secret_key", value=secrets.token_hex(32)))


def _make_history_append_only() -> None:
    _refuse_changes("history", "TRUE", "the history is append-only")
    _refuse_changes("summary", "OLD.number IS NOT NULL", "an issued summary is frozen")


def _refuse_changes(table: str, condition: str, message: str) -> None:
    if op.get_bind().dialect.name == "sqlite":
        for event in ("update", "delete"):
            op.execute(
                f"CREATE TRIGGER {table}_no_{event} BEFORE {event} ON {table} WHEN {condition} "
                f"BEGIN SELECT RAISE(ABORT, '{message}'); END"
            )
        return
    refuse = f"refuse_{table}_change()"
    op.execute(
        f"CREATE FUNCTION {refuse} RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RAISE EXCEPTION '{message}'; END $$"
    )
    op.execute(
        f"CREATE TRIGGER {table}_no_change BEFORE UPDATE OR DELETE ON {table} FOR EACH ROW WHEN ({condition}) "
        f"EXECUTE FUNCTION {refuse}"
    )
    op.execute(f"CREATE TRIGGER {table}_no_truncate BEFORE TRUNCATE ON {table} EXECUTE FUNCTION {refuse}")
