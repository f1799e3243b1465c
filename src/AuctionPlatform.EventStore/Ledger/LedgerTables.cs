namespace AuctionPlatform.EventStore.Ledger;

/// <summary>
/// The ledger's tables. A leaf is first <i>owed</i>, by the statement that stores its event, and is then
/// <i>entered</i>: given its index, by a statement that also moves the head. Neither is ever rebuilt.
/// </summary>
internal static class LedgerTables
{
    // A leaf's hashes are those of the subtrees of 2, 4, 8… leaves that end with it: 32 bytes on average.
    public const string Schema = """
        create table if not exists auction.ledger (
          index bigint primary key,
          ended_at timestamptz,
          size int not null,
          stream text collate "C" not null,
          entry text not null,
          hashes bytea not null,
          unique (stream, size));
        create index if not exists ledger_endings on auction.ledger using brin (ended_at) with (autosummarize = on);

        create table if not exists auction.ledger_owed (
          id bigserial primary key,
          ended_at timestamptz,
          size int not null,
          stream text collate "C" not null,
          entry text not null,
          tag bytea not null,
          unique (stream, size));

        create table if not exists auction.ledger_head (
          only_row bool primary key default true check (only_row),
          size bigint not null,
          frontier bytea not null,
          tag bytea not null);
        insert into auction.ledger_head (size, frontier, tag) values (0, '', '') on conflict do nothing;
        """;
}
