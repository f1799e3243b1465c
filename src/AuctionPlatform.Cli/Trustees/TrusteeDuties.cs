using AuctionPlatform.Audit;
using AuctionPlatform.Client;
using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Domain.Trustees;

namespace AuctionPlatform.Cli;

/// <summary>
/// A trustee's work on one round. Each step trusts nothing that the node sends, and returns a sentence about what it
/// did, or null. A refusal is a <see cref="VerificationException"/> that says where the evidence is.
/// </summary>
internal sealed class TrusteeDuties(TrusteeFolder folder, AuctionClient node, LedgerWitness ledger, TimeProvider time)
{
    // A node's clock that is ahead by no more than this is waited for, and not accused.
    private static readonly TimeSpan ClockSlack = TimeSpan.FromSeconds(5);

    // For a node that is down, or still computing, when its last wait ends.
    private static readonly TimeSpan EndingSlack = TimeSpan.FromHours(1);

    public async Task<string?> ApproveAsync(string round, CancellationToken cancel)
    {
        if (DecideApproval(round, await node.GetSignedTermsAsync(round, cancel: cancel)) is not var (approval, what))
        {
            return null;
        }

        try
        {
            await node.ApproveAsync(round, approval, cancel);
            return $"Round '{round}': approved {what}.";
        }
        catch (AuctionApiException late) when (late.Problem.Code == ErrorCodes.NotDue.Name)
        {
            // Other trustees were quicker, or the round has moved on.
            return null;
        }
    }

    public async Task<string?> ReleaseAsync(string round, CancellationToken cancel)
    {
        try
        {
            var (release, isKey) = await DecideReleaseAsync(round, await node.GetClosingAsync(round, cancel), cancel);
            var progress = await node.ReleaseAsync(round, release, cancel);
            var complaints = release.Complaints is []
                ? ""
                : $", and complained of {PlainWords.Count(release.Complaints.Count, "bid")}";
            var waiting = progress.WaitingFor is [] ? "" : $" It waits for {string.Join(", ", progress.WaitingFor)}.";
            var what = isKey ? "its round key" : $"the shares of {PlainWords.Count(release.Shares.Count, "bid")}";
            return $"Round '{round}': released {what}{complaints}.{waiting}";
        }
        catch (AuctionApiException late) when (late.Problem.Code == ErrorCodes.NotDue.Name)
        {
            // Other trustees were quicker. What is left is to confirm it.
            return null;
        }
    }

    public async Task<string?> ConfirmAsync(string round, CancellationToken cancel)
    {
        var bundle = await node.GetBundleToConfirmAsync(round, cancel);
        var recorded = folder.Find(round)?.Closing;
        string signature;
        try
        {
            var ending = ledger.LogKey.Open(bundle.Checkpoint);
            RequireRound(round, ending.Round);
            var latest = time.GetUtcNow() + ClockSlack;
            (signature, var closing) = folder.Trustee.Confirm(bundle, ledger.LogKey, recorded, latest, cancel);
            await ledger.RequireEndingAsync(ending, cancel);

            // One that was away has no record yet, and must never open another closing either.
            folder.Record(new RoundRecord(round, closing, time.GetUtcNow()));
        }
        catch (VerificationException fault)
        {
            var refusal = Refuse(round, "confirm", fault, new { opened = recorded, bundle });
            folder.Finish(round);
            throw refusal;
        }

        await node.ConfirmAsync(round, signature, cancel);
        folder.Finish(round);
        var cancelled = bundle.Outcome is null ? " It was cancelled after its bids were opened." : "";
        return $"Round '{round}': verified the full bundle, and confirmed it.{cancelled}";
    }

    /// <summary>Looks after a round that this trustee opened, whether or not the node mentions it again.</summary>
    public async Task<string?> WatchAsync(RoundRecord record, CancellationToken cancel)
    {
        var progress = await ProgressOfAsync(record.Round, cancel);
        if (progress?.Status is RoundStatus.Settled or RoundStatus.Cancelled)
        {
            return await ConfirmAsync(record.Round, cancel);
        }

        if (ObjectionToWaiting(record, progress) is not { } objection)
        {
            return null;
        }

        throw new VerificationException(
            $"Round '{record.Round}' was opened by this trustee, and {objection}. The operator may have read its bids. "
                + $"Its signed closing is in {folder.KeepEvidence($"round-{record.Round}", record)}."
        );
    }

    private string? ObjectionToWaiting(RoundRecord record, TrusteeProgress? progress)
    {
        if (record.Ending is { } ending)
        {
            return $"the ledger has it as {JsonText.NameOf(ending.Type)}, while the node says that it has not ended";
        }

        if (progress?.Status is not RoundStatus.Closed)
        {
            return "is no longer closed on the node";
        }

        var now = time.GetUtcNow();
        var lacksAnswers = progress.Released.Count < record.Threshold;
        var isLate = lacksAnswers ? now >= record.TimesOut : now - EndingSlack >= record.EndsBy;
        return isLate ? "has not ended in time" : null;
    }

    private static void RequireRound(string asked, string given)
    {
        if (asked != given)
        {
            throw new VerificationException($"The node sent round '{given}' in its place.");
        }
    }

    private async Task<TrusteeProgress?> ProgressOfAsync(string round, CancellationToken cancel)
    {
        try
        {
            return await node.GetTrusteeProgressAsync(round, cancel);
        }
        catch (AuctionApiException gone) when (gone.Problem.Code == ErrorCodes.RoundNotFound.Name)
        {
            return null;
        }
    }

    private static void RequireNotEnded(ApprovalRecord? approved)
    {
        if (approved?.Ending is { } ending)
        {
            throw new VerificationException($"The ledger already has it as {JsonText.NameOf(ending.Type)}.");
        }
    }

    private static string Describe(VerifiedTerms terms, NewApproval approval)
    {
        if (approval.Proposal is null)
        {
            return $"the terms {terms.Digest}, which close at {RoundReport.Time(terms.Terms.ClosesAt)}";
        }

        var amendment = terms.Proposal!.Amendment;
        var later = amendment.ClosesAt is null ? "" : $" that closes it at {RoundReport.Time(amendment.ClosesAt)}";
        return $"an amendment{later} ({amendment.Reason})";
    }

    private (NewApproval Approval, string What)? DecideApproval(string round, SignedTerms signed)
    {
        var approved = folder.FindApproval(round);
        try
        {
            var terms = VerifiedTerms.Verify(signed, ledger.LogKey, round);
            var decision = folder.Trustee.Approve(
                terms,
                approved?.Terms,
                folder.Find(round)?.Closing,
                time.GetUtcNow()
            );
            if (decision is not var (record, approval))
            {
                return null;
            }

            folder.Record(new ApprovalRecord(round, record));
            return (approval, Describe(terms, approval));
        }
        catch (VerificationException fault)
        {
            throw Refuse(round, "approve", fault, new { approved, terms = signed });
        }
    }

    private async Task<(Release Release, bool IsKey)> DecideReleaseAsync(
        string round,
        Closing closing,
        CancellationToken cancel
    )
    {
        var recorded = folder.Find(round)?.Closing;
        var nodeIsBlameless = false;
        try
        {
            var closed = ClosedRound.Verify(closing, ledger.LogKey);
            RequireRound(round, closed.Closed.Round);
            var early = closed.Closed.At - time.GetUtcNow();
            if (early > TimeSpan.Zero && early <= ClockSlack)
            {
                await Task.Delay(early + TimeSpan.FromMilliseconds(50), time, cancel);
            }

            var approved = folder.FindApproval(round);
            RequireNotEnded(approved);
            nodeIsBlameless = recorded is null && ApprovedInVain(approved?.Terms, closing, closed);
            var release = folder.Trustee.Release(closed, recorded, approved?.Terms, time.GetUtcNow());
            var terms = closed.Panel.Terms;
            var timesOut = terms.TimesOut(closed.Closed.At);
            folder.Record(
                new RoundRecord(round, closing.Checkpoint, terms.WaitEnds(timesOut))
                {
                    Threshold = terms.Threshold,
                    TimesOut = timesOut,
                }
            );
            return (release, terms.RoundKeys);
        }
        catch (VerificationException fault) when (nodeIsBlameless)
        {
            throw new VerificationException(
                $"Round '{round}' has closed, as too few trustees approved its later deadline. {fault.Message}",
                fault
            );
        }
        catch (VerificationException fault)
        {
            throw Refuse(round, "open", fault, new { opened = recorded, closing });
        }
    }

    /// <summary>Whether the round rightly closed before a deadline that was proposed, and that this trustee approved.</summary>
    private bool ApprovedInVain(ApprovedTerms? approved, Closing closing, ClosedRound closed)
    {
        if (approved is null || !approved.AreOf(closed.Panel))
        {
            return false;
        }

        var now = time.GetUtcNow();
        var isBetweenDeadlines = closed.Closed.At <= now && now < approved.ClosesAt;
        var proposals = closing.Entries.Select(EntryText.Read).OfType<Proposed>();
        return isBetweenDeadlines && proposals.Any(proposal => proposal.ClosesAt == approved.ClosesAt);
    }

    private VerificationException Refuse<T>(string round, string verb, VerificationException fault, T evidence) =>
        new(
            $"Refused to {verb} round '{round}'. {fault.Message} "
                + $"The evidence is in {folder.KeepEvidence($"round-{round}", evidence)}.",
            fault
        );
}
