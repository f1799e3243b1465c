using AuctionPlatform.Audit;
using AuctionPlatform.EventStore.Instant;
using AuctionPlatform.Server.ReadModels;
using Marten;

namespace AuctionPlatform.Server.Rounds;

/// <summary>What a page of events changes in the round list.</summary>
internal sealed class RoundRows
{
    public static ReadModelTable Table { get; } =
        new(
            "rounds",
            """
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
              amendments bytea,
              terms_digest text,
              approvals int not null default 0);
            create index rounds_by_phase on auction.rounds (phase, position);
            create index rounds_for_all on auction.rounds (position) where not has_roster;
            """
        );

    public static ReadModelTable Guests { get; } =
        new(
            "guests",
            """
            create table auction.guests (bidder text collate "C", position bigint, primary key (bidder, position));
            create index guests_by_round on auction.guests (position);
            """
        );

    /// <summary>When each unfinished round must be woken.</summary>
    public const string Alarms = """
        select 'round/' || id, case phase when 'open' then closes_at else '-infinity' end from auction.rounds
        where phase = 'closed' or (phase = 'open' and closes_at is not null)
        """;

    private readonly Dictionary<string, Created> _created = [];
    private readonly Dictionary<string, Standing> _standing = [];
    private readonly Dictionary<string, Amended> _amended = [];
    private readonly EntrantRows _entrants = new();

    /// <summary>The page's last amendment of each round.</summary>
    public IEnumerable<Amended> Amendments => _amended.Values;

    public void Add(long position, Entry entry, StoredEvent stored)
    {
        // Texts are checked, so that an edited one cannot reach a column that would refuse it.
        var reason = ReasonAfter(entry);
        Validation.CheckText(reason ?? "", "the reason");
        if (entry is Opened opened)
        {
            _created[entry.Round] = new(position, new RoundState(opened).Opened, stored.Entry);
        }

        if (entry is Amended amended)
        {
            _amended[entry.Round] = amended;
        }

        _entrants.Add(entry);
        _standing[entry.Round] = new(entry.Round, EntryTypes.Of(entry).Phase, stored.Bids, entry.Index + 1, reason);
    }

    /// <summary>
    /// Lists a packed round, which has settled. Its seal shows that its texts are as they were checked.
    /// </summary>
    public void AddPacked(long position, Opened opened, PackContent pack, int bids)
    {
        _created[opened.Round] = new(position, opened, [.. pack.Opened]);
        _standing[opened.Round] = new(opened.Round, RoundStatus.Settled, bids, pack.EntryCount, Closed.Instantly);
    }

    public void Queue(IDocumentOperations operations)
    {
        QueueCreated(operations);
        QueueGuests(operations);
        QueueStanding(operations);
        _entrants.Queue(operations);
    }

    private string? ReasonAfter(Entry entry) =>
        entry switch
        {
            Closed closed => closed.Reason,
            Cancelled cancelled => cancelled.Reason,
            _ => _standing.GetValueOrDefault(entry.Round)?.Reason,
        };

    private void QueueCreated(IDocumentOperations operations) =>
        Rows.Of(_created.Values)
            .Column("position", round => round.Position)
            .Column("id", round => round.Id)
            .Column("title", round => round.Terms.Title)
            .Column("search", round => RoundQueries.Searchable($"{round.Id} {round.Terms.Title}"))
            .Column("opens_at", round => round.Terms.OpensAt?.ToUniversalTime())
            .Column("closes_at", round => round.Terms.ClosesAt?.ToUniversalTime())
            .Column("has_roster", round => round.Terms.Roster is not null)
            .Column("opened", round => round.Text)
            .Column("phase", round => _standing[round.Id].PhaseName)
            .Column("bids", round => _standing[round.Id].Bids)
            .Column("entries", round => _standing[round.Id].Entries)
            .Column("reason", round => _standing[round.Id].Reason)
            .Column("unit", round => round.Terms.Unit)
            .Column("terms_digest", round => round.TermsDigest)
            .Column("approvals", round => round.Terms.Trustees is { RoundKeys: true } panel ? panel.Ids.Count : 0)
            .QueueInsert(operations, "auction.rounds");

    private void QueueGuests(IDocumentOperations operations) =>
        Rows.Of(_created.Values.SelectMany(round => round.Terms.Roster ?? [], (round, line) => (round, line)))
            .Column("bidder", guest => guest.line.Bidder)
            .Column("position", guest => guest.round.Position)
            .QueueInsert(operations, "auction.guests");

    private void QueueStanding(IDocumentOperations operations)
    {
        var rows = Rows.Of(_standing.Values.Where(round => !_created.ContainsKey(round.Id)))
            .Column("id", round => round.Id)
            .Column("phase", round => round.PhaseName)
            .Column("bids", round => round.Bids)
            .Column("entries", round => round.Entries)
            .Column("reason", round => round.Reason);
        rows.Queue(
            operations,
            $"""
            update auction.rounds r
            set phase = given.phase, bids = given.bids, entries = given.entries,
              reason = coalesce(given.reason, r.reason)
            from {rows.Given} where r.id = given.id
            """
        );
    }

    private sealed record Created(long Position, Opened Entry, byte[] Text)
    {
        public string Id => Entry.Round;

        public RoundTerms Terms => Entry.Terms;

        public string? TermsDigest =>
            Entry.BidsFrom == BidSource.Operator ? null : TermsDigests.Of([MerkleProof.LeafHash(Text)]);
    }

    private sealed record Standing(string Id, RoundStatus Phase, int Bids, int Entries, string? Reason)
    {
        public string PhaseName => Phase.ToString().ToLowerInvariant();
    }
}
