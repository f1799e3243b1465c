using Npgsql;

namespace AuctionPlatform.Storage.ReadModels;

/// <summary>
/// The tables that the projection fills. They hold nothing that the events do not. A position is an event's global
/// sequence number.
/// </summary>
internal static class ReadModelTables
{
    public const string Recreate = $"""
        drop table if exists auction.rounds, auction.guests, auction.awards, auction.totals, auction.feed, auction.accounts,
          auction.entrants, auction.activity, auction.notices, auction.duties;

        create table auction.rounds (
          position bigint primary key,
          id text collate "C" not null unique,
          title text,
          search text not null,
          opens_at timestamptz,
          closes_at timestamptz,
          has_roster bool not null,
          opened bytea not null,
          phase text not null,
          bids int not null,
          entries int not null,
          reason text,
          unit text,
          amendments bytea);
        create index rounds_by_phase on auction.rounds (phase, position);
        create index rounds_for_all on auction.rounds (position) where not has_roster;

        create table auction.guests (bidder text collate "C", position bigint, primary key (bidder, position));

        create table auction.entrants (bidder text collate "C", position bigint, primary key (bidder, position));

        create table auction.duties (
          trustee text collate "C",
          round text collate "C",
          due_at timestamptz not null,
          stage text not null,
          primary key (trustee, round));
        create index duties_by_round on auction.duties (round);

        create table auction.awards (
          bidder text collate "C",
          position bigint,
          round text collate "C" not null,
          settled_at timestamptz not null,
          rank int not null,
          goods text not null,
          weight text not null,
          amount text not null,
          payment text not null,
          charge text not null,
          currency text,
          direction int not null,
          primary key (bidder, position));
        create index awards_by_time on auction.awards (settled_at, position, rank);

        -- A currency is free text, and may be too long for an index.
        create table auction.totals (
          bidder text collate "C",
          currency_hash bytea,
          direction int,
          currency text,
          awards bigint not null,
          payment numeric not null,
          charge numeric not null,
          primary key (bidder, currency_hash, direction)) with (fillfactor = 70);

        create table auction.feed (position bigint primary key, type text not null, round text collate "C" not null, at timestamptz not null);
        create index creations_by_time on auction.feed (at) include (position) where type = 'round.created';

        create table auction.accounts (
          role int,
          id text collate "C",
          name text not null,
          suspended bool not null,
          has_email bool not null default false,
          invited_at timestamptz,
          public_key text,
          primary key (role, id));

        {ActivityRows.Table}

        {NoticeRows.Table}
        """;

    public static Task<bool> ExistAsync(NpgsqlConnection connection) =>
        connection.ScalarAsync<bool>(
            """
            select bool_and(to_regclass('auction.' || name) is not null)
            from unnest('{rounds,duties,guests,entrants,awards,totals,feed,accounts,activity,notices}'::text[]) name
            """
        );
}
