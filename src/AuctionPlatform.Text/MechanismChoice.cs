using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Text;

/// <summary>A mechanism in words for someone who has not read the paper.</summary>
public sealed record MechanismChoice(string Name, string Title, string Promise)
{
    public static IReadOnlyList<MechanismChoice> All { get; } =
    [
        new(
            "ef1",
            "Fair, and rewards the best bids",
            "No bundle leads another by more than one good, and the best bidders get as much as that allows. "
                + "If unsure, take this."
        ),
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
        ),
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

    public static string TitleOf(string name) => All.FirstOrDefault(choice => choice.Name == name)?.Title ?? name;
}
