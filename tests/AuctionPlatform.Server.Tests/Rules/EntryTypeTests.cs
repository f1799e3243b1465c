using System.Reflection;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Domain.Trustees;
using AuctionPlatform.EventStore.Events;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Server.Tests.Contract;
using static AuctionPlatform.Server.Tests.Rules.Given;

namespace AuctionPlatform.Server.Tests.Rules;

/// <summary>Each fails when a step in adding an entry type or a term is forgotten.</summary>
public sealed class EntryTypeTests
{
    private static readonly string[] TermsOfFormatOne =
    [
        "Mechanism",
        "Epsilon",
        "Direction",
        "Reserve",
        "Currency",
        "Decimals",
        "Goods",
        "Title",
        "OpensAt",
        "ClosesAt",
        "MinBids",
        "Roster",
        "Disclosure",
    ];

    [Fact]
    public void Every_record_of_an_entry_is_in_the_table_and_the_manual()
    {
        var records = typeof(Entry).Assembly.GetTypes().Where(type => type.IsSubclassOf(typeof(Entry)));

        Assert.Equal(records.ToHashSet(), EntryTypes.All.Select(type => type.Record).ToHashSet());
        Assert.All(EntryTypes.All, type =>
            Assert.Contains(
                $"| `{type.Name}` |",
                Snapshot.Read("docs/reference/audit-format.md"),
                StringComparison.Ordinal
            )
        );
    }

    [Fact]
    public void Every_class_of_stored_event_is_known_to_the_store()
    {
        var classes = typeof(StoredEvent)
            .Assembly.GetTypes()
            .Where(type =>
                type.IsSubclassOf(typeof(StoredEvent)) && type is { IsGenericType: false, IsAbstract: false }
            );

        Assert.Empty(classes.Except(EventTypes.All.Select(type => type.Class)));
        Assert.Distinct(EventTypes.All.Select(type => type.Name));
    }

    [Fact]
    public void An_entry_that_the_table_lacks_is_never_written_or_stored()
    {
        Assert.Throws<InvalidOperationException>(() => EntryText.Write(new Stranger()));
        Assert.Throws<InvalidOperationException>(() => EventTypes.NewFor([.. """{"type":"stranger"}"""u8]));
    }

    [Fact]
    public void Every_type_has_a_rule_a_fold_and_a_text_that_reads_back()
    {
        var histories = Histories();

        foreach (var history in histories)
        {
            var round = new RoundState(history[0]);
            Array.ForEach(history[1..], round.Evolve);
            Assert.True(round.IsFinished);
        }

        var entries = histories.SelectMany(history => history).ToList();
        Assert.Equal(
            EntryTypes.All.Select(type => type.Name).Order(),
            entries.Select(entry => entry.Type).Distinct().Order()
        );
        Assert.All(entries, entry =>
            Assert.Equal(EntryText.Write(entry), EntryText.Write(EntryText.Read(EntryText.Write(entry))))
        );
    }

    [Fact]
    public void Every_term_that_the_first_release_lacks_raises_the_format()
    {
        var newer = typeof(RoundTerms)
            .GetProperties()
            .Where(term => term.CanWrite && !TermsOfFormatOne.Contains(term.Name));

        Assert.Null(EntryFormat.NewerTerm(Given.Terms));
        Assert.All(newer, term => Assert.Equal(term.Name, EntryFormat.NewerTerm(TermsWith(term)), ignoreCase: true));
    }

    private static RoundTerms TermsWith(PropertyInfo term)
    {
        var type = Nullable.GetUnderlyingType(term.PropertyType) ?? term.PropertyType;
        var terms = Given.Terms with { };
        term.SetValue(
            terms,
            type == typeof(string) ? "" : System.Runtime.CompilerServices.RuntimeHelpers.GetUninitializedObject(type)
        );
        return terms;
    }

    private static List<Entry[]> Histories()
    {
        var opened = Round().Opened;
        var partition = Auctioneer.Partition(Given.Terms, 1, 1);
        return
        [
            [
                opened,
                new Amended("r", 1, Noon, "Why.", Reserve: 1),
                new BidPlaced("r", 2, Noon, "acme", Sealed),
                new Closed("r", 3, Noon, "operator") { By = "clerk" },
                new Partitioned("r", 4, Noon, partition.Bundles, partition.Certificate, partition.Warnings),
                new Settled("r", 5, Noon, [new("acme", Sealed)]),
            ],
            [
                opened,
                new BidPlaced("r", 1, Noon, "acme", Sealed),
                new Withdrawn("r", 2, Noon, "acme"),
                new Cancelled("r", 3, Noon, "Why."),
            ],
            [
                opened with
                {
                    Terms = (
                        opened.Terms with
                        {
                            ClosesAt = Noon.AddHours(1),
                            MinBids = 1,
                            Trustees = new TrusteeTerms(["guild"], 1).With(["key"]),
                        }
                    ).ToTerms(),
                },
                new BidPlaced("r", 1, Noon, "acme", Sealed) { Envelope = Sealed },
                new Closed("r", 2, Noon.AddHours(1), "deadline"),
                new Unsealed(
                    "r",
                    3,
                    Noon.AddHours(1),
                    [new("guild", [1], "signature")],
                    [new(1, "acme", VoidReason.Unopened)]
                ),
                new Cancelled("r", 4, Noon.AddHours(1), "Why."),
            ],
            [
                opened with
                {
                    Terms = (
                        opened.Terms with
                        {
                            ClosesAt = Noon.AddHours(1),
                            Trustees = new TrusteeTerms(["guild"], 1) { RoundKeys = true }.With(["key"]),
                        }
                    ).ToTerms(),
                },
                new Approved("r", 1, Noon, "guild", "signature", Sealed),
                new Proposed("r", 2, Noon, "Why.", Title: "Another"),
                new Approved("r", 3, Noon, "guild", "signature"),
                new Amended("r", 4, Noon, "Why.", Title: "Another"),
                new Cancelled("r", 5, Noon, "Why."),
            ],
        ];
    }

    private sealed record Stranger() : Entry("r", 1, Noon);
}
