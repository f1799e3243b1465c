using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Text;

/// <summary>A mechanism in words for someone who has not read the paper.</summary>
public sealed record MechanismChoice(string Name, string Title, string Promise)
{
    /// <summary>What a seller who should choose it would say that it wants. Null for the less usual ones.</summary>
    public string? Wish { get; private init; }

    public static IReadOnlyList<MechanismChoice> All { get; } =
    [
        new(
            Auctioneer.CapacityMechanism,
            "The best bids, each up to its capacity",
            "Each bidder can say how much it can take. Only as many win as the goods need, they share evenly, "
                + "and the losing bids set the price."
        )
        {
            Wish = "The best price",
        },
        new(
            "ef1",
            "Fair, and rewards the best bids",
            "No bundle leads another by more than one good, and the best bidders get as much as that allows. "
                + "With many small goods, prices stay near the reserve."
        )
        {
            Wish = "A fair share for every bidder",
        },
        new(
            Auctioneer.PositionsMechanism,
            "One good each",
            "The best bid gets the heaviest good, the next bid the next, as with the ad slots of a page."
        )
        {
            Wish = "One good for each winner",
        },
        new(
            "round-robin",
            "Take turns",
            "Goods are dealt like cards, heaviest first. No bundle leads another by more than one good. "
                + "The easiest to explain."
        ),
        new(
            "efx",
            "Nearly equal",
            "No bundle leads another by more than its lightest good. "
                + "With bundles so close, prices stay near the reserve."
        )
        {
            Wish = "Equal shares",
        },
        new(
            "mms",
            "A floor for all, the rest to the best bid",
            "Everyone gets about half of a fair share or more, and the best bidder gets what is left."
        ),
        new(
            "maximin",
            "Best for the last",
            "The lightest bundle is made as heavy as it can be. Prices stay near the reserve."
        ),
        new(
            "nash",
            "Balanced overall",
            "The product of the bundles' weights is made as large as it can be. Prices stay near the reserve."
        ),
        new(
            Auctioneer.PersonalMechanism,
            "By each bidder's own weights",
            "Bundles follow the weights in the list of invited bidders. "
                + "Bids move nothing, and every price is the reserve."
        ),
    ];

    /// <summary>Its value and text in a list to choose from.</summary>
    public (string Value, string Text) Option => (Name, $"{Title} ({Name})");

    /// <summary>For a seller who has not said. A buyer pays most when every supplier gets a share.</summary>
    public static string UsualFor(Direction direction) =>
        direction == Direction.Procurement ? Auctioneer.CapacityMechanism : "ef1";

    public static string TitleOf(string name) => All.FirstOrDefault(choice => choice.Name == name)?.Title ?? name;
}
