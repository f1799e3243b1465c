using Microsoft.AspNetCore.Components;

namespace AuctionPlatform.Web.WebConsole.Frame;

/// <summary>A page. It is given all that it shows, and calls no service.</summary>
public abstract class View<TData> : ComponentBase
{
    [Parameter]
    public required TData Model { get; set; }
}

/// <summary>Names the page that shows this data.</summary>
public interface IDataOf<TView>
    where TView : IComponent;
