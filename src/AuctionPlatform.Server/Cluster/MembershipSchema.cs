namespace AuctionPlatform.Server.Cluster;

public static class MembershipSchema
{
    /// <summary>Safe to run again, though not by two nodes at once.</summary>
    public static string Sql =>
        """
            create table if not exists auction.cluster_version (
                only_row boolean primary key default true check (only_row),
                version integer not null);
            insert into auction.cluster_version (version) values (0) on conflict do nothing;

            create table if not exists auction.cluster_members (
                address text primary key,
                status text not null,
                gateway_port integer not null,
                name text not null,
                host text not null,
                suspected_by text[] not null,
                suspected_at timestamptz[] not null,
                started_at timestamptz not null,
                alive_at timestamptz not null);
            """;
}
