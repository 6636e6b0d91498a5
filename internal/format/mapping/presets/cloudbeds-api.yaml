# A reservation of Cloudbeds' API: getReservation's reply (data), or bare, as an
# item of getReservations. internal/format/pms adds mainGuest, numberOfGuests,
# currencyCode, propertyTimezone, createdAt and changedAt to what it fetches.
name: cloudbeds-api
title: the reservations of Cloudbeds' API
events: reservation
columns:
  number: [data.reservationID, reservationID]
  property: [data.propertyID, propertyID]
  state: [data.status, status]
  channel: [data.source, source, data.sourceName, sourceName]
  room: [
    data.assigned.0.roomID, assigned.0.roomID, data.assigned.0.roomTypeID, assigned.0.roomTypeID, data.unassigned.0.roomTypeID,
    unassigned.0.roomTypeID]
  arrival: [data.startDate, startDate]
  departure: [data.endDate, endDate]
  price: [data.total, total]
  booked: [createdAt, data.dateCreated, dateCreated]
  changed: [changedAt, data.dateModified, dateModified]
  name: [data.guestName, guestName]
  mail: [data.guestEmail, guestEmail, mainGuest.guestEmail]
  grown_ups: [data.adults, adults, data.assigned.0.adults, assigned.0.adults, data.unassigned.0.adults, unassigned.0.adults]
  minors: [data.children, children, data.assigned.0.children, assigned.0.children, data.unassigned.0.children, unassigned.0.children]
  second_room: [data.assigned.1.adults, assigned.1.adults, data.unassigned.1.adults, unassigned.1.adults]
  assigned_room: [data.assigned.0.adults, assigned.0.adults]
  unassigned_room: [data.unassigned.0.adults, unassigned.0.adults]
  telltale: [data.thirdPartyIdentifier, thirdPartyIdentifier, data.guestList, guestList, data.assigned, assigned, data.unassigned, unassigned]
# Anyone's table may have the other names, so one of Cloudbeds' own must be there too.
recognise: [property, departure, telltale]
unused: ["*"]
fields:
  confirmation_code: number
  status:
    from: state
    values: {
      # A booking whose confirmation is pending already holds its room.
      confirmed: CONFIRMED, not_confirmed: CONFIRMED, checked_in: CONFIRMED, checked_out: CONFIRMED,
      canceled: CANCELED, no_show: CANCELED}
  source: {from: channel, values: {Airbnb*: airbnb, Booking.com*: booking.com, Expedia*: expedia, Vrbo*: vrbo}}
  listing_id: [room, property]
  listing_timezone_name: propertyTimezone
  check_in_date: arrival
  check_out_date: departure
  # A saved reply of several rooms has no number of guests, as the first room's would be too few.
  number_of_guests:
    expr: 'numberOfGuests ?? (missing(second_room) && (missing(assigned_room) || missing(unassigned_room)) ? grown_ups + (minors ?? 0) : nil)'
  total_price: price
  currency: currencyCode
  created_at: booked
  updated_at: changed
  guest.full_name: name
  guest.first_name: mainGuest.guestFirstName
  guest.last_name: mainGuest.guestLastName
  guest.email: mail
  guest.phone: [mainGuest.guestCellPhone, mainGuest.guestPhone]
  guest.location: {expr: 'trim(mainGuest.guestCity + ", " + mainGuest.guestCountry, ", ")'}
