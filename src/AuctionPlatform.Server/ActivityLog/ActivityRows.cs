using AuctionPlatform.Domain.Bills;
using AuctionPlatform.EventStore.Pruning;
using AuctionPlatform.Server.ReadModels;
using Marten;

namespace AuctionPlatform.Server.ActivityLog;

/// <summary>What a page of events adds to the activity. Queue it after the round list, which it reads.</summary>
internal sealed class ActivityRows
{
    /// <summary>Creations are left out of its indexes, unless a named operator made them, so an instant round costs one narrow row.</summary>
    public static ReadModelTable Table { get; } =
        new(
            "activity",
            $"""
            create table auction.activity (
              position bigint primary key,
              at timestamptz not null,
              actor text not null,
              actor_role int not null,
              action text collate "C" not null,
              subject text collate "C" not null,
              detail text,
              voids_bids bool not null,
              standing_bids text[]);
            create index activity_by_subject on auction.activity (subject, position) where {NotACreation};
            create index activity_by_action on auction.activity (action, position) where {NotACreation};
            create index activity_by_actor on auction.activity (actor, position) where {NotByRoot};
            """
        );

    public const string NotACreation = $"action <> '{ActivityActions.RoundCreated}'";

    public const string NotByRoot = $"actor <> '{Account.RootOperator}'";

    // Bids are not projected, so they are read from the rounds that were open, once for all of a page's keys.
    private static readonly string NoteStandingBids = $"""
        with replaced as (select * from unnest(?, ?) as given (position, bidder)),
        ended as (select * from unnest(?, ?) as given (position, round)),
        running as (
          select id collate "default" as round, null::bigint as ended_at from auction.rounds where phase = 'open'
          union all select round, position from ended),
        turns as materialized (
          select r.round, r.ended_at, e.position, e.is_bid, e.bidder
          from running r, lateral {EventSql.BidsAndWithdrawals("r.round")} e),
        last_turns as (
          select distinct on (k.position, t.round) k.position as replaced_at, t.round, t.position, t.is_bid
          from replaced k join turns t on t.bidder = k.bidder and t.position < k.position
          where t.ended_at is null or t.ended_at > k.position
          order by k.position, t.round, t.position desc),
        standing as (
          select replaced_at, array_agg(round order by round collate "C") as rounds from last_turns t
          where is_bid and not exists (
            select from auction.activity v
            where v.action = 'round.amended' and v.voids_bids and v.subject = t.round collate "C"
              and v.position between t.position and t.replaced_at)
          group by replaced_at)
        update auction.activity set standing_bids = standing.rounds from standing where position = replaced_at
        """;

    private readonly List<Row> _rows = [];
    private readonly List<(long Position, string Bidder)> _replacedKeys = [];
    private readonly List<(long Position, string Round)> _endings = [];

    public void Add(long position, string stream, AccountEntry entry)
    {
        var (role, id) = (Streams.RoleOf(stream), Streams.IdOf(stream));
        Add(new(position, AccountActivity.Of(role, id, entry)));
        if (role == Role.Bidder && entry is KeyRotated or Invited)
        {
            _replacedKeys.Add((position, id));
        }
    }

    public void Add(long position, Entry entry)
    {
        switch (entry)
        {
            case Opened:
                Add(new(position, Item(entry, ActivityActions.RoundCreated)));
                break;
            case Amended amended:
                Add(new(position, Item(entry, ActivityActions.RoundAmended, amended.Reason), amended.VoidsBids()));
                break;
            case Closed { Reason: Closed.OnRequest }:
                Add(new(position, Item(entry, ActivityActions.RoundClosed)));
                break;
            case Cancelled cancelled:
                Add(new(position, Item(entry, ActivityActions.RoundCancelled, cancelled.Reason)));
                break;
        }

        if (entry is Cancelled or Closed { Reason: not Closed.Instantly })
        {
            _endings.Add((position, entry.Round));
        }
    }

    /// <summary>It shows no money. Deliveries are many, so only those that say so are listed.</summary>
    public void Add(long position, BillEntry entry, BillFigures figures)
    {
        if (entry is { Kind: BillKind.Delivery, Listed: null })
        {
            return;
        }

        var action = entry.Kind switch
        {
            BillKind.Delivery => ActivityActions.DeliveriesReported,
            BillKind.Void => ActivityActions.AwardVoided,
            _ => ActivityActions.BidderCredited,
        };
        var round = entry.Round is null ? "" : $"Round {entry.Round}.";
        var detail = $"{round} {figures.Reason}".Trim();
        _rows.Add(
            new(position, new(entry.At, entry.By, action, entry.Bidder) { ByRole = Role.Operator, Detail = detail })
        );
    }

    public void Add(long position, PruneEntry entry)
    {
        if (entry.Prune is not { } prune)
        {
            return;
        }

        Validation.CheckText(prune.Archive, "the archive's hash");
        var item = new ActivityItem(
            entry.At,
            entry.By ?? Account.RootOperator,
            ActivityActions.LogPruned,
            prune.Archive
        )
        {
            ByRole = Role.Operator,
            Detail = FormattableString.Invariant($"The rounds that ended before {prune.Before:u}."),
        };
        Add(new(position, item));
    }

    public void Queue(IDocumentOperations operations)
    {
        var rows = Rows.Of(_rows)
            .Column("position", row => row.Position)
            .Column("at", row => row.Item.At.ToUniversalTime())
            .Column("actor", row => row.Item.By)
            .Column("actor_role", row => (int)row.Item.ByRole)
            .Column("action", row => row.Item.Action)
            .Column("subject", row => row.Item.Subject)
            .Column("detail", row => row.Item.Detail)
            .Column("voids_bids", row => row.VoidsBids);

        // Past its deadline only the node cancels a round. The reason cannot show that, as a person may type any.
        rows.Queue(
            operations,
            $"""
            {rows.InsertInto("auction.activity")}
            where action <> '{ActivityActions.RoundCancelled}' or actor <> '{Account.RootOperator}'
              or (at >= (select closes_at from auction.rounds where id = subject collate "C")) is not true
            """
        );
        if (_replacedKeys.Count > 0)
        {
            operations.QueueSqlCommand(
                NoteStandingBids,
                _replacedKeys.Select(key => key.Position).ToArray(),
                _replacedKeys.Select(key => key.Bidder).ToArray(),
                _endings.Select(ending => ending.Position).ToArray(),
                _endings.Select(ending => ending.Round).ToArray()
            );
        }
    }

    private static ActivityItem Item(Entry entry, string action, string? reason = null) =>
        new(entry.At, entry.By ?? Account.RootOperator, action, entry.Round)
        {
            ByRole = Role.Operator,
            Detail = reason,
        };

    private void Add(Row row)
    {
        Validation.CheckText(row.Item.By, "the operator's id");
        Validation.CheckText(row.Item.Detail ?? "", "the reason");
        _rows.Add(row);
    }

    private sealed record Row(long Position, ActivityItem Item, bool VoidsBids = false);
}
