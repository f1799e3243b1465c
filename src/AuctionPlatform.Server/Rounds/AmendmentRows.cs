using System.Text.Json;
using AuctionPlatform.Audit;
using AuctionPlatform.Server.ReadModels;
using Marten;

namespace AuctionPlatform.Server.Rounds;

/// <summary>
/// What amendments change in the round list. An amended round's row holds its <c>opened</c> entry as it would read on
/// today's terms, so that lists need not know of amendments.
/// </summary>
internal static class AmendmentRows
{
    private static readonly string[] TypesWithTerms =
    [
        EntryTypes.Of(typeof(Opened)).StoredName,
        EntryTypes.Of(typeof(Amended)).StoredName,
    ];

    /// <summary>Brings a round's row to its terms after this amendment. Queue the row's creation first.</summary>
    public static async Task QueueAsync(IDocumentOperations operations, Amended latest)
    {
        var (opened, amendments, digest) = await ReadTermsAsync(operations, latest);
        var terms = opened.Terms;
        var round = Rows.Of([opened])
            .Column("id", _ => opened.Round)
            .Column("title", _ => terms.Title)
            .Column("search", _ => RoundQueries.Searchable($"{opened.Round} {terms.Title}"))
            .Column("closes_at", _ => terms.ClosesAt?.ToUniversalTime())
            .Column("terms_digest", _ => digest)
            .Column("opened", _ => EntryText.WriteUtf8(opened))
            .Column("amendments", _ => JsonSerializer.SerializeToUtf8Bytes(amendments, AuctionJson.Options));
        round.Queue(
            operations,
            $"""
            update auction.rounds r
            set title = given.title, search = given.search, closes_at = given.closes_at, opened = given.opened,
              amendments = given.amendments, terms_digest = given.terms_digest
            from {round.Given} where r.id = given.id
            """
        );

        var guests = Rows.Of(terms.Roster ?? []).Column("id", _ => opened.Round).Column("bidder", line => line.Bidder);
        guests.Queue(
            operations,
            $"""
            insert into auction.guests (bidder, position)
            select given.bidder, r.position from {guests.Given} join auction.rounds r on r.id = given.id
            on conflict do nothing
            """
        );
    }

    private static async Task<(Opened, List<AmendmentView>, string Digest)> ReadTermsAsync(
        IQuerySession session,
        Amended latest
    )
    {
        var stream = Streams.OfRound(latest.Round);
        var version = latest.Index + 1L;
        var rows = await session
            .Events.QueryAllRawEvents()
            .Where(row =>
                row.StreamKey == stream && row.Version <= version && row.EventTypeName.IsOneOf(TypesWithTerms)
            )
            .OrderBy(row => row.Version)
            .ToListAsync();
        var texts = rows.Select(row => ((StoredEvent)row.Data).Entry).ToList();
        var entries = texts.ConvertAll(text => EntryText.Read(text));
        if (entries is not [Opened first, ..] || first.Round != latest.Round)
        {
            throw new DamagedStreamException("entry 0 is missing");
        }

        var amendments = entries.OfType<Amended>().ToList();
        var terms = amendments.Aggregate(first.Terms, (before, amended) => amended.ApplyTo(before));

        // Folding it checks it, so that an edited text cannot reach a column that would refuse it.
        var opened = new RoundState(first with { Terms = terms }).Opened;
        var digest = TermsDigests.Of(texts.Select(text => MerkleProof.LeafHash(text)));
        return (opened, amendments.ConvertAll(AmendmentView.Of), digest);
    }
}
