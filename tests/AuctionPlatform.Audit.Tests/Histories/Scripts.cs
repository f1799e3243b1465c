namespace AuctionPlatform.Audit.Tests;

/// <summary>Honest histories for a <see cref="ScriptedNode"/>. A test changes a part of one, and so does the fuzzer.</summary>
internal static class Scripts
{
    /// <summary>Ten clicks, for which a bid of 3 pays 20 against a bid of 2.</summary>
    public const string Terms =
        """ "mechanism":"positions","reserve":"1","currency":"EUR","billing":"delivery","goods":[{"id":"top","weight":"10"}]""";

    public const string Budget = """ "budget":{"amount":"25","per":"day"}""";

    public const string Created = $$$"""
        series|{"type":"created","series":"ads","index":0,"at":"2030-01-10T08:00:00Z","terms":{{{{Terms}}}},"mechanismVersion":1,"schedule":{"cron":"0 9 * * *","zone":"UTC","openSeconds":60}}
        series|{"type":"bid","series":"ads","index":1,"at":"2030-01-10T08:10:00Z","bidder":"acme","commitment":"@3",{{{Budget}}}}
        series|{"type":"bid","series":"ads","index":2,"at":"2030-01-10T08:20:00Z","bidder":"bolt","commitment":"@2"}

        """;

    /// <summary>A scheduled round, two draws that spend a budget, and one that its bidder sits out.</summary>
    public const string Series = $$$"""
        {{{Created}}}
        series|{"type":"opened","series":"ads","index":3,"at":"2030-01-10T09:00:00Z","round":"ads.round-20300110T090000Z","opensAt":"2030-01-10T09:00:00Z"}
        round|"round":"ads.round-20300110T090000Z","at":"2030-01-10T09:00:00Z","series":"ads","seriesSize":3,"opensAt":"2030-01-10T09:00:00Z","closesAt":"2030-01-10T09:01:00Z",{{{Terms}}}|"bidder":"acme","commitment":"@3","origin":1|"bidder":"bolt","commitment":"@2","origin":2
        batch|"series":"ads","index":0,"at":"2030-01-10T10:00:00Z",{{{OfBatch}}}|{"round":"d1"}|{{{AcmeWins}}}|{"round":"d2"}|{{{AcmeWins}}}
        bill|"bidder":"acme","index":0,"at":"2030-01-10T11:00:00Z","kind":"delivery","round":"d1","id":"1",{{{OfDraw}}}|{{{Sale}}},"amount":"20.00","quantity":"10","delivered":"10","forecast":"10","billed":"20","spent":"20",{{{Budget}}}
        bill|"bidder":"acme","index":1,"at":"2030-01-10T11:00:00Z","kind":"delivery","round":"d2","id":"2",{{{OfDraw}}}|{{{Sale}}},"amount":"5.00","quantity":"10","delivered":"10","forecast":"10","billed":"5","spent":"25","waived":"15",{{{Budget}}}
        batch|"series":"ads","index":1,"at":"2030-01-10T12:00:00Z",{{{OfBatch}}}|{"round":"d3"}|{"bids":1,"winners":[{"bidder":"bolt","weight":"10","payment":"10"}],"satOut":[{"bidder":"acme","billIndex":1}]}
        shown|"round":"d3","at":"2030-01-10T12:00:00Z","bidsFrom":"operator","series":"ads","seriesSize":4,"roster":[{"bidder":"acme"},{"bidder":"bolt"}],{{{Terms}}}|"bidder":"bolt","commitment":"@2","origin":2

        """;

    /// <summary>A click on the last of those draws, which is reported in the next month.</summary>
    public const string LateClick = $$$"""
        bill|"bidder":"bolt","index":0,"at":"2030-02-01T00:30:00Z","kind":"delivery","round":"d3","id":"3",{{{OfDraw}}}|{{{Sale}}},"amount":"4.00","quantity":"4","delivered":"4","forecast":"10","billed":"4","spent":"4"

        """;

    public const string Spring = $$$"""
        round|"round":"spring","at":"2030-01-11T08:00:00Z","bidsFrom":"operator",{{{Terms}}}|"bidder":"cora","commitment":"@3"|"bidder":"dune","commitment":"@2"

        """;

    /// <summary>In the month after <see cref="Spring"/>: a delivery, a void, a credit, and its good sold again.</summary>
    public const string Corrections = $$$"""
        bill|"bidder":"cora","index":0,"at":"2030-02-02T08:00:00Z","kind":"delivery","round":"spring","id":"1"|{{{Sale}}},"amount":"10.00","quantity":"5","delivered":"5","forecast":"10"
        bill|"bidder":"cora","index":1,"at":"2030-02-03T08:00:00Z","kind":"void","round":"spring"|{{{Sale}}},"amount":"-10.00","delivered":"5","reason":"Unpaid"
        bill|"bidder":"cora","index":2,"at":"2030-02-03T09:00:00Z","kind":"credit"|{{{Sale}}},"amount":"-1.00","reason":"Goodwill"
        round|"round":"again","at":"2030-02-04T08:00:00Z","bidsFrom":"operator","reoffers":"spring","currency":"EUR","reserve":"1","goods":[{"id":"top","weight":"10"}]|"bidder":"dune","commitment":"@2"

        """;

    /// <summary>A prune of the first leaf, with no charge to keep.</summary>
    public const string Prune = """
        prune|2030-02-20T00:00:00Z|{"before":"2030-01-20T00:00:00Z","leaves":1,"archive":"00","totals":"@e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855"}

        """;

    /// <summary>A leaf that comes while the audit runs.</summary>
    public const string Meanwhile = """
        later
        leaf|{"type":"account","account":"bidder/echo","change":"registered","size":1,"at":"2030-03-01T00:00:00Z"}

        """;

    public const string Changes = $$$"""
        series|{"type":"skipped","series":"ads","index":3,"at":"2030-01-11T10:00:00Z","first":"2030-01-10T09:00:00Z","last":"2030-01-11T09:00:00Z","count":2}
        series|{"type":"paused","series":"ads","index":4,"at":"2030-01-11T11:00:00Z"}
        series|{"type":"withdrawn","series":"ads","index":5,"at":"2030-01-11T11:00:00Z","bidder":"bolt"}
        series|{"type":"amended","series":"ads","index":6,"at":"2030-01-11T12:00:00Z","terms":{{{{Terms}}},"minBids":1},"mechanismVersion":1,"schedule":{"zone":"UTC"},"voidBids":["acme"]}
        series|{"type":"resumed","series":"ads","index":7,"at":"2030-01-11T13:00:00Z"}
        batch|"series":"ads","index":0,"at":"2030-01-11T14:00:00Z","seriesSize":8,"day":"2030-01-11",{{{Sale}}},"decimals":2,"billing":"delivery"|{"round":"ads.draw-1-0-0000abcd","goods":[{"id":"g","weight":"1"}],"candidates":[{"bidder":"acme","quality":"2"}]}|{"bids":0}
        series|{"type":"ended","series":"ads","index":8,"at":"2030-01-11T15:00:00Z"}

        """;

    private const string Sale = """ "direction":"sale","currency":"EUR" """;
    private const string OfBatch =
        $$""" "seriesSize":4,"day":"2030-01-10",{{Sale}},"decimals":2,"billing":"delivery" """;
    private const string OfDraw = """ "series":"ads","day":"2030-01-10" """;
    private const string AcmeWins =
        $$$"""{"bids":2,"winners":[{"bidder":"acme","weight":"10","payment":"20",{{{Budget}}}}]}""";

    public static IReadOnlyList<string> Honest { get; } =
    [Series + LateClick, Created + Changes, Spring + Corrections + Meanwhile, Spring + Corrections + Prune];
}
