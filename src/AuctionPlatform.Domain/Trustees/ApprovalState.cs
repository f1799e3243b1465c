using AuctionPlatform.Domain.Rounds;

namespace AuctionPlatform.Domain.Trustees;

/// <summary>What the trustees of a round with round keys have approved: a part of the round's fold.</summary>
internal sealed class ApprovalState
{
    private readonly TrusteeTerms _terms;
    private readonly Dictionary<string, string> _roundKeys = [];
    private readonly List<string> _proposalApprovedBy = [];

    internal ApprovalState(TrusteeTerms terms) => _terms = terms;

    /// <summary>The public round key of each trustee that has approved the terms, by its id.</summary>
    public IReadOnlyDictionary<string, string> RoundKeys => _roundKeys;

    /// <summary>The trustees who have yet to approve the terms. Until there are none, the round takes no bid.</summary>
    public IReadOnlyList<string> Missing => [.. _terms.Ids.Where(id => !_roundKeys.ContainsKey(id))];

    /// <summary>The amendment that waits for approvals, if any.</summary>
    public Proposed? Proposal { get; private set; }

    /// <summary>Who has approved that.</summary>
    public IReadOnlyList<string> ProposalApprovedBy => _proposalApprovedBy;

    internal bool IsComplete => _roundKeys.Count == _terms.Ids.Count;

    internal bool ProposalIsCarried => _proposalApprovedBy.Count >= _terms.Threshold;

    internal int Proposals { get; private set; }

    internal ProposalView? ViewOfProposal()
    {
        if (Proposal is not { } proposal)
        {
            return null;
        }

        var amendment = new Amendment(proposal.Reason)
        {
            ClosesAt = proposal.ClosesAt,
            Title = proposal.Title,
            Description = proposal.Description,
            Invite = proposal.Invite,
        };
        return new(proposal.Index, amendment, [.. _proposalApprovedBy]);
    }

    internal void Evolve(Entry entry)
    {
        switch (entry)
        {
            case Approved { RoundKey: { } roundKey } approved:
                _roundKeys.Add(approved.Trustee, roundKey);
                break;
            case Approved approved:
                _proposalApprovedBy.Add(approved.Trustee);
                break;
            case Proposed proposed:
                Proposals++;
                Pend(proposed);
                break;
            case Amended or Closed or Cancelled:
                Pend(null);
                break;
        }
    }

    private void Pend(Proposed? proposal)
    {
        Proposal = proposal;
        _proposalApprovedBy.Clear();
    }
}
