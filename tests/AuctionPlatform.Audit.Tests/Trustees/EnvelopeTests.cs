using System.Text;
using AuctionPlatform.Domain.Trustees;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Audit.Tests;

/// <summary>What a bidder, honest or not, can make a round do.</summary>
public sealed class EnvelopeTests
{
    private static readonly string[] Quorums = ["ab", "ac", "bc", "abc"];

    [Theory]
    [InlineData(1, 1, "a")]
    [InlineData(2, 2, "ab")]
    [InlineData(2, 3, "ac")]
    [InlineData(3, 5, "bde")]
    [InlineData(4, 7, "aceg")]
    [InlineData(7, 7, "abcdefg")]
    public void A_threshold_of_trustees_opens_every_amount_that_a_round_takes(int threshold, int trustees, string who)
    {
        string[] amounts = ["1", "2.5", "999999999999999.9999999999999", "1.00000000000000000001"];
        var hall = new Hall(threshold, trustees);
        Array.ForEach(amounts, amount => hall.Bid($"b{amount.Length}", Exact.Parse(amount)));

        Assert.All(hall.Close().Envelopes, text =>
            Assert.Equal(84 + (112 * trustees), Convert.FromBase64String(text).Length)
        );
        var bundle = hall.Settle(who);

        Assert.Equal(amounts, bundle.Openings.Select(opening => opening.Amount));
        Assert.Empty(BundleVerifier.Verify(bundle, Hall.Key).LeftOut);
    }

    [Fact]
    public void An_envelope_with_any_byte_changed_is_void_whichever_trustees_answer()
    {
        var hall = new Hall();
        var sound = hall.Seal("acme", 5).Envelope.Bytes.ToArray();
        hall.Bid("acme", new Envelope(sound));
        for (var place = 0; place < sound.Length; place++)
        {
            var changed = hall.Seal($"b{place}", 5).Envelope.Bytes.ToArray();
            changed[place] ^= (byte)(1 << (place % 8));
            hall.Bid($"b{place}", new Envelope(changed));
        }

        var releases = hall.Releases("abc");
        foreach (var quorum in Quorums)
        {
            var found = hall.Open(releases.Where(release => quorum.Contains(release.Key[0])).ToDictionary());
            Assert.Equal((1, sound.Length), (Assert.Single(found.Openings).Index, found.VoidBids.Count));
        }
    }

    [Fact]
    public void Shares_of_two_seeds_open_to_no_amount_whichever_trustees_answer()
    {
        foreach (var quorum in Quorums)
        {
            var hall = new Hall();
            var low = hall.Seal("acme", 2).Envelope.Bytes.ToArray();
            var high = hall.Seal("acme", 9).Envelope.Bytes.ToArray();
            hall.Bid("acme", new Envelope([.. low[..Envelope.LengthFor(2)], .. high[Envelope.LengthFor(2)..]]));
            hall.Bid("bolt", 3);

            var bundle = hall.Settle(quorum);

            Assert.Equal("bolt", Assert.Single(bundle.Outcome!.Awards).Bidder);
            Assert.Contains(
                "The bid of 'acme' at entry 1 is void, as its envelope is malformed.",
                BundleVerifier.Verify(bundle, Hall.Key).Notes
            );
        }
    }

    [Theory]
    [InlineData("05")]
    [InlineData("5.0")]
    [InlineData("-5")]
    [InlineData("1e3")]
    [InlineData("")]
    [InlineData("1000000000000000")]
    public void A_text_that_no_plain_round_would_take_is_void_however_well_sealed(string text)
    {
        var hall = new Hall();
        hall.Bid("acme", new Sealer(hall.Panel, "acme").Seal(text, Hall.Bytes("seed")).Envelope);

        Assert.Equal(VoidReason.Malformed, Assert.Single(hall.Open(hall.Releases("ab")).VoidBids).Reason);
    }

    [Fact]
    public void Junk_and_a_bid_under_the_reserve_are_void_at_once_and_get_no_bundle()
    {
        var hall = new Hall();
        hall.Bid("acme", 5);
        hall.Bid("junk", new Envelope(new byte[Envelope.LengthFor(3)]));
        var low = hall.Bid("low", 0.5m);
        var found = hall.Open(hall.Releases("ab"));

        var bundle = hall.Settle(found);

        Assert.False(TrusteeRules.NeedsAbsentees(hall.Panel.Terms, found.Releases));
        Assert.Equal([new(2, "junk", VoidReason.Unopened), new(3, "low", VoidReason.Reserve)], found.VoidBids);
        Assert.Equal(["top", "side"], Assert.Single(bundle.Outcome!.Awards).Goods);
        Assert.Contains(
            "The bid of 'low' at entry 3 is void, as it misses the reserve.",
            BundleVerifier.Verify(bundle, Hall.Key, low).Notes
        );
    }

    [Fact]
    public void Void_bids_do_not_count_towards_minBids()
    {
        var hall = new Hall(minBids: 2);
        hall.Bid("acme", 5);
        hall.Bid("low", 0.5m);

        var bundle = hall.Settle("ab");

        Assert.Equal(Domain.Rounds.RoundStatus.Cancelled, BundleVerifier.Verify(bundle, Hall.Key).Status);
        Assert.NotEmpty(Hall.Trustees["a"].Confirm(bundle, Hall.Key, null, Hall.AfterWait).Signature);
    }

    [Fact]
    public void The_docs_show_an_envelope_as_the_library_makes_it()
    {
        var hall = new Hall();
        var bid = hall.Panel.Seal("acme", 2.5m, [.. Enumerable.Range(0, 32).Select(number => (byte)number)]);
        var docs = File.ReadAllText(
                Path.Combine(Testing.Repository.Root, "docs", "reference", "audit-format.md"),
                Encoding.UTF8
            )
            .ReplaceLineEndings("");

        string[] shown =
        [
            Convert.ToBase64String(hall.Panel.OpenedHash.Span),
            bid.Seed,
            bid.Salt,
            $"{bid.Envelope}",
            bid.Envelope.Hash,
            .. hall.Panel.Terms.Keys!,
        ];

        Assert.All(shown, text => Assert.True(docs.Contains(text, StringComparison.Ordinal), text));
    }
}
