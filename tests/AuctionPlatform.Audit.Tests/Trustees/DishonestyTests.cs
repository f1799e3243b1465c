using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Domain.Trustees;

namespace AuctionPlatform.Audit.Tests;

/// <summary>An operator that holds the log's key, or a trustee, cheats. Each is refused or named.</summary>
public sealed class DishonestyTests
{
    private static readonly Trustee A = Hall.Trustees["a"];
    private static readonly Trustee C = Hall.Trustees["c"];

    private readonly Hall _hall = new();
    private readonly Receipt _acme;

    public DishonestyTests()
    {
        _acme = _hall.Bid("acme", 5);
        _hall.Bid("bolt", 2);
    }

    [Fact]
    public void A_trustee_opens_nothing_before_its_own_clock_passes_the_deadline_or_after_the_time_out()
    {
        var closed = ClosedRound.Verify(_hall.Close(), Hall.Key);

        Fails("early", () => A.Release(closed, null, Hall.Deadline.AddTicks(-1)));
        Fails("is over", () => A.Release(closed, null, Hall.Deadline.AddDays(7)));
        Assert.Equal(2, A.Release(closed, null, Hall.Deadline).Shares.Count);
    }

    [Fact]
    public void A_closing_that_is_dated_before_the_deadline_or_is_not_signed_is_refused()
    {
        var closing = _hall.Close();
        var early = EntryText.Write(new Closed("spring", 3, Hall.Deadline.AddSeconds(-1), Closed.OnRequest));
        string[] entries = [.. closing.Entries.SkipLast(1), early];
        var stranger = VerifierKey.Parse(new LogSigner("example.org/auctions", Hall.Bytes("other")).VerifierKey);

        Fails("deadline is firm", () =>
            ClosedRound.Verify(closing with { Entries = entries, Checkpoint = Hall.Sign(entries) }, Hall.Key)
        );
        Fails("not those that its checkpoint signs", () =>
            ClosedRound.Verify(closing with { Entries = entries }, Hall.Key)
        );
        Fails("to its close", () =>
            ClosedRound.Verify(closing with { Entries = entries[..3], Checkpoint = Hall.Sign(entries[..3]) }, Hall.Key)
        );
        Fails("no signature", () => ClosedRound.Verify(closing, stranger));
    }

    [Fact]
    public void A_node_cannot_make_a_trustee_complain_by_changing_or_holding_back_an_envelope()
    {
        var closing = _hall.Close();

        Fails("not the one in the log", () =>
            ClosedRound.Verify(closing with { Envelopes = [.. closing.Envelopes.Reverse()] }, Hall.Key)
        );
        Fails("1 envelopes for 2", () =>
            ClosedRound.Verify(closing with { Envelopes = [closing.Envelopes[0]] }, Hall.Key)
        );
    }

    [Fact]
    public void A_second_closing_with_a_shill_is_neither_opened_nor_confirmed()
    {
        var first = _hall.Close();
        var fork = new Hall();
        fork.Bid("acme", 5);
        fork.Bid("bolt", 2);
        fork.Bid("shill", 4.99m);

        Fails("another closing", () =>
            A.Release(ClosedRound.Verify(fork.Close(), Hall.Key), first.Checkpoint, Hall.Deadline)
        );
        Fails("another closing", () => A.Confirm(fork.Settle("bc"), Hall.Key, first.Checkpoint, Hall.AfterWait));
        Assert.Equal(2, A.Release(ClosedRound.Verify(first, Hall.Key), first.Checkpoint, Hall.Deadline).Shares.Count);
    }

    [Fact]
    public void Releases_of_one_closing_do_not_pass_for_another()
    {
        var releases = _hall.Open(_hall.Releases("ab")).Releases;
        var fork = new Hall();
        fork.Bid("acme", 5);
        fork.Bid("shill", 4.99m);

        var bundle = fork.Settle(fork.Open(fork.Releases("ab")) with { Releases = releases });

        Fails("did not sign this closing", () => BundleVerifier.Verify(bundle, Hall.Key));
    }

    [Theory]
    [InlineData("autumn", "acme")]
    [InlineData("spring", "shill")]
    public void An_envelope_copied_to_another_round_or_bidder_yields_no_share(string round, string bidder)
    {
        var other = new Hall(id: round);
        other.Bid(bidder, _hall.Seal("acme", 5).Envelope);

        Assert.All(other.Releases("abc").Values, release =>
            Assert.Equal((0, 1), (release.Shares.Count, release.Complaints.Count))
        );
    }

    [Theory]
    [InlineData(VoidReason.Malformed)]
    [InlineData(VoidReason.Reserve)]
    public void A_sound_bid_cannot_be_voided_on_the_nodes_word(VoidReason reason)
    {
        var releases = _hall.Releases("ab");
        var found = _hall.Open(releases);
        var shares = releases.Select(release => new TrusteeShare(release.Key, release.Value.Shares[0])).ToList();
        var real = new VoidEvidence(1, _hall.Close().Envelopes[0], shares);
        var bundle = _hall.Settle(found with { VoidBids = [new(1, "acme", reason)], Openings = [found.Openings[1]] });
        VoidEvidence bent = real with { Shares = [shares[0], shares[1] with { Share = shares[0].Share }] };

        Fails("lacks the evidence", () => A.Confirm(bundle, Hall.Key, null, Hall.AfterWait));
        Fails("show otherwise", () => BundleVerifier.Verify(bundle with { VoidBids = [real] }, Hall.Key));
        Fails("not the trustees'", () => BundleVerifier.Verify(bundle with { VoidBids = [bent] }, Hall.Key));
        Fails("the node voided it", () =>
            BundleVerifier.Verify(Hall.PrivateCopy(bundle, "acme"), Hall.Key, _acme, true)
        );
    }

    [Fact]
    public void A_bid_cannot_be_called_unopened_without_complaints_nor_opened_by_too_few()
    {
        var bundle = _hall.Settle("ab");

        Fails("not those that the trustees' complaints", () =>
            Verify<Unsealed>(bundle, entry => entry with { VoidBids = [new(1, "acme", VoidReason.Unopened)] })
        );
        Fails("the threshold is 2", () =>
            Verify<Unsealed>(bundle, entry => entry with { Releases = [entry.Releases[0]] })
        );
        Fails("once each", () =>
            Verify<Unsealed>(bundle, entry => entry with { Releases = [entry.Releases[0], entry.Releases[0]] })
        );
    }

    [Fact]
    public void A_shill_that_could_be_void_cannot_be_opened_by_its_commitment_instead()
    {
        var shill = _hall.Seal("shill", 4.99m);
        var spoiled = shill.Envelope.Bytes.ToArray();
        spoiled[40] ^= 1;
        _hall.Bid("shill", new Envelope(spoiled));
        var found = _hall.Open(_hall.Releases("ab"));
        var opening = new Opening(3, shill.Amount, shill.Salt) { Seed = shill.Seed };

        var bundle = _hall.Settle(found with { VoidBids = [], Evidence = [], Openings = [.. found.Openings, opening] });

        Fails("no seed that gives the envelope", () => A.Confirm(bundle, Hall.Key, null, Hall.AfterWait));
    }

    [Fact]
    public void A_wrong_payment_passes_in_a_private_copy_but_no_trustee_confirms_it()
    {
        var bundle = _hall.Settle(_hall.Open(_hall.Releases("ab")), outcome =>
            outcome with
            {
                Awards = [outcome.Awards[0] with { Payment = 14, Charge = "14.00" }, outcome.Awards[1]],
            }
        );
        var copy = Hall.PrivateCopy(bundle, "acme");
        var verified = BundleVerifier.Verify(copy, Hall.Key, _acme, allowPartial: true);

        Fails("a payment of 14", () => A.Confirm(bundle, Hall.Key, null, Hall.AfterWait));
        Fails("lacks the opening", () => A.Confirm(copy, Hall.Key, null, Hall.AfterWait));
        Fails("needs the confirmation of 2", () => verified.RequireTrustees(copy, _hall.Panel.Keys));
    }

    [Fact]
    public void A_private_copy_says_who_confirmed_it_and_only_their_own_signatures_count()
    {
        var release = _hall.Releases("a")["a"].Signature;
        var bundle = _hall.Settle("ab");
        Confirmation By(string id) =>
            new(id, Hall.Trustees[id].Confirm(bundle, Hall.Key, null, Hall.AfterWait).Signature);
        Verification With(IReadOnlyCollection<TrusteeKey> trusted, params Confirmation[] confirmations)
        {
            var copy = Hall.PrivateCopy(bundle, "acme") with { Confirmations = confirmations };
            return BundleVerifier.Verify(copy, Hall.Key, _acme, allowPartial: true).RequireTrustees(copy, trusted);
        }

        var all = _hall.Panel.Keys;
        Assert.Contains(
            "Confirmation: the trustees 'a' and 'c' verified the full bundle, "
                + "and confirmed the ranking and every payment.",
            With(all, By("a"), By("c")).Checked
        );
        Fails("has 1", () => With(all, By("a")));
        Fails("is repeated", () => With(all, By("a"), By("a")));
        Fails("not a trustee's signature", () => With(all, By("a"), By("c") with { Trustee = "b" }));
        Fails("not a trustee's signature", () => With(all, new("a", release), By("c")));
        Fails("names the trustee 'b'", () => With([A.PublicKey, C.PublicKey], By("a"), By("c")));
    }

    [Fact]
    public void A_round_that_is_cancelled_once_its_bids_are_read_is_illegal_or_reported()
    {
        var opened = _hall.Close().Checkpoint;
        var bundle = _hall.TimeOut();

        Fails("nobody opened the round", () => A.Confirm(bundle, Hall.Key, opened, Hall.Deadline.AddDays(8)));
        Fails("still had time", () => Verify<Cancelled>(bundle, entry => entry with { At = Hall.Deadline.AddDays(6) }));
    }

    [Fact]
    public void A_false_complaint_voids_nothing_while_two_others_answer_and_is_named()
    {
        var releases = _hall.Releases("ac");
        releases["b"] = _hall.FalseComplaint("b", 1);

        var bundle = _hall.Settle(_hall.Open(releases));

        Assert.Equal(2, bundle.Outcome!.Awards.Count);
        Assert.Contains(BundleVerifier.Verify(bundle, Hall.Key).Notes, note =>
            note.StartsWith("The trustee 'b' complained falsely", StringComparison.Ordinal)
        );
    }

    [Fact]
    public void A_false_complaint_that_voids_a_bid_must_wait_and_is_named_by_the_seed_and_by_the_absent_trustee()
    {
        var releases = _hall.Releases("a");
        releases["b"] = _hall.FalseComplaint("b", 1);
        const string named =
            "The bid of 'acme' at entry 1 is sound, and was voided on a false complaint by the trustee 'b'.";

        var bundle = _hall.Settle(_hall.Open(releases));

        Fails(named, () => BundleVerifier.Verify(Hall.PrivateCopy(bundle, "acme"), Hall.Key, _acme, true));
        Fails(named, () => C.Confirm(bundle, Hall.Key, null, Hall.AfterWait));
        Fails("still had time", () =>
            Verify<Unsealed>(bundle, entry => entry with { At = Hall.AfterWait.AddTicks(-1) })
        );
        Fails("still had time", () => A.Confirm(bundle, Hall.Key, null, Hall.AfterWait.AddTicks(-1)));
    }

    [Fact]
    public void A_release_with_a_wrong_share_or_unsigned_complaints_is_refused()
    {
        var closed = ClosedRound.Verify(_hall.Close(), Hall.Key);
        var honest = _hall.Releases("a")["a"];

        Assert.Contains(
            "does not match its hash",
            closed.ObjectionTo("a", honest with { Shares = [.. honest.Shares.Reverse()] })
        );
        Assert.Contains("a share or a complaint", closed.ObjectionTo("a", honest with { Shares = [honest.Shares[0]] }));
        Assert.Contains(
            "signature",
            closed.ObjectionTo("a", honest with { Shares = [honest.Shares[0]], Complaints = [2] })
        );
        Assert.Contains("signature", closed.ObjectionTo("b", honest));
        Assert.Contains("standing bids", closed.ObjectionTo("a", _hall.FalseComplaint("a", 3)));
    }

    private static Verification Verify<T>(AuditBundle bundle, Func<T, Entry> change)
        where T : Entry => BundleVerifier.Verify(Hall.Rewrite(bundle, change), Hall.Key);

    private static void Fails(string saying, Func<object> act) =>
        Assert.Contains(saying, Assert.Throws<VerificationException>(act).Message);
}
